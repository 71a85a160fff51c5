"""What columns a kind of table has, and how a header row is matched to them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

from solver.io.tables.cells import key, plain, words
from solver.io.tables.numbers import Units


def units(spellings: Mapping[str, float]) -> Units:
    """From groups of spellings, such as "m, metres", to each spelling's key."""
    return {key(name): scale for names, scale in spellings.items() for name in names.split(",")}


KILOMETRES = units(
    {
        "km, kms, kilometres, kilometers, kilometer, kilometre, kilometros": 1,
        "m, metres, meters, meter, metre, metros, metri": 0.001,
        "mi, mile, miles": 1.609344,
        "ft, feet": 0.0003048,
    }
)
MINUTES = units(
    {
        "min, mins, minute, minutes, minuten, minutos, minuti, minuter, h mm, hh mm, hh mm ss": 1,
        "s, sec, secs, seconds, sek, sekunden, seconden, secondes, segundos": 1 / 60,
        "h, hr, hrs, hours, std, stunden, uren, heures, horas": 60,
    }
)
KILOWATT_HOURS = units({"kwh": 1, "wh": 0.001, "mwh": 1000})
DAY_COLUMN = "on "
"""How our name for a column starts whose header is a day or a date."""
PEOPLE = units({"pax, passengers, persons, people, places, n": 1})
DEGREES = units({"deg, degrees, wgs84, wgs 84": 1})


@dataclass(frozen=True)
class Column:
    """A column by our name for it.

    `synonyms` are parted by commas. A semicolon starts a weaker group, which counts only where
    no header is in a stronger one. A column with `units` holds numbers; `small` says that they
    stay below a thousand, so 1.234 has decimals.
    """

    name: str
    synonyms: str = ""
    units: Units | None = field(default=None, hash=False)
    small: bool = False

    @cached_property
    def _ranks(self) -> dict[str, int]:
        groups = list(enumerate(f"{self.name}; {self.synonyms}".split(";")))
        return {
            key(name): rank
            for rank, group in reversed(groups)
            for name in group.split(",")
            if key(name)
        }

    def rank(self, header: str) -> int | None:
        """How well a header names this column, 0 being best. It may end in a unit."""
        if header[:1].isdigit() and not self.name.startswith(DAY_COLUMN):
            return None
        parts = words(header)
        if (rank := self._ranks.get("".join(parts))) is not None:
            return rank
        if self.units is None:
            return self._ranks.get(key(re.sub(r"[(\[].*[)\]]\s*$", "", plain(header[:200]))))
        for cut in range(1, len(parts)):
            name, unit = "".join(parts[:cut]), "".join(parts[cut:])
            if name in self._ranks and unit.removeprefix("in") in self.units:
                return self._ranks[name]
        return None

    def names(self, header: str) -> bool:
        return self.rank(header) is not None

    def scale(self, header: str) -> float:
        """What the unit at the end of a header is in the column's own unit."""
        parts = words(re.sub("(?<=[a-z])(?=[A-Z])", " ", header))
        endings = ("".join(parts[cut:]) for cut in range(len(parts)))
        known = self.units or {}
        return next((known[each] for each in endings if each in known), 1)


@dataclass(frozen=True)
class Layout:
    """A kind of table. It needs one column from each group in `needs`.

    Each of the `pairs` is a header that may stand twice, and the two columns that it then means.
    """

    title: str
    columns: tuple[Column, ...]
    needs: tuple[tuple[str, ...], ...]
    pairs: tuple[tuple[Column, str, str], ...] = ()

    def knows(self, header: str) -> bool:
        return any(column.names(header) for column in self.columns)

    def match(self, headers: Sequence[str], named: Mapping[str, str]) -> "Match":
        """Each column's place. `named` are the user's own choices, which come first."""
        keys = [key(header) or header for header in headers]
        match = Match(self)
        for column in self.columns:
            if wanted := named.get(column.name):
                own = [at for at, header in enumerate(headers) if header == wanted.strip()]
                alike = [at for at, each in enumerate(keys) if each == (key(wanted) or wanted)]
                match.assign(column.name, own or alike)
        for column, *names in self.pairs:
            twice = [at for at, header in enumerate(headers) if column.names(header)]
            if len(twice) == 2 and named.keys().isdisjoint(names):
                match.places.update(zip(names, twice, strict=True))
        for column in self.columns:
            if column.name not in match.places and named.get(column.name) != "":
                free = (
                    at for at, each in enumerate(keys) if each and at not in match.places.values()
                )
                ranks = {at: rank for at in free if (rank := column.rank(headers[at])) is not None}
                match.assign(column.name, [at for at in ranks if ranks[at] == min(ranks.values())])
        return match


@dataclass(frozen=True)
class Match:
    """The places of a layout's columns in a row. `rivals` are columns that fit several equally."""

    layout: Layout
    places: dict[str, int] = field(default_factory=dict)
    rivals: dict[str, list[int]] = field(default_factory=dict)

    @property
    def lacking(self) -> list[tuple[str, ...]]:
        return [group for group in self.layout.needs if self.places.keys().isdisjoint(group)]

    def assign(self, name: str, places: list[int]) -> None:
        if places:
            self.places[name] = places[0]
        if len(places) > 1:
            self.rivals[name] = places


def combined(firsts: str, seconds: str) -> str:
    """Synonyms of two parts, in either order: "start time" and "time start"."""
    pairs = product(firsts.split(","), seconds.split(","))
    return ", ".join(f"{one} {other}, {other} {one}" for one, other in pairs)


# Headers are known in English, German, Dutch, French, Spanish, Italian, Portuguese, Polish, Czech,
# Swedish, Norwegian, Danish and Finnish.
LINE_WORDS = "line, route, linie, lijn, ligne, línea, linha, linia, linka, linje, linja, ruta, rute"
STOP_WORDS = (
    "stop, stop id, stop name, station, place, location, point, terminal, terminus, haltestelle, "
    "ort, halte, plaats, arrêt, lieu, parada, lugar, fermata, paragem, przystanek, zastávka, "
    "hållplats, holdeplass, stoppested, pysäkki"
)
TIME_WORDS = "time, zeit, uhrzeit, tijd, heure, hora, ora, orario, godzina, čas, tid, aika"
START_WORDS = (
    "from, start, origin, departure, dep, first, von, ab, abfahrt, abfahrts, beginn, van, vertrek, "
    "begin, départ, de départ, salida, de salida, inicio, partenza, di partenza, partida, "
    "de partida, odjazdu, odjezdu, avgångs, avgangs, afgangs, lähtö"
)
END_WORDS = (
    "to, end, finish, destination, arrival, arr, last, nach, an, ankunft, ankunfts, ziel, ende, "
    "naar, aankomst, eind, arrivée, d'arrivée, llegada, de llegada, fin, arrivo, di arrivo, "
    "chegada, de chegada, przyjazdu, příjezdu, ankomst, tulo, saapumis"
)
LEAVING_WORDS = (
    "abfahrt, vertrek, départ, salida, partenza, partida, saída, odjazd, odjezd, avgång, avgang, "
    "afgang, lähtö"
)
ARRIVING_WORDS = (
    "ankunft, aankomst, arrivée, llegada, arrivo, chegada, przyjazd, příjezd, ankomst, tulo, "
    "saapuminen"
)

LATITUDE = Column("lat", "latitude, stop lat, breitengrad, breedtegraad, latitud", DEGREES, True)
LONGITUDE = Column(
    "lon", "longitude, lng, long, stop lon, längengrad, lengtegraad, longitud", DEGREES, True
)
LINE = Column(
    "line",
    f"line id, route id; {LINE_WORDS}, {combined(LINE_WORDS, 'number, no, nr, nummer')}, "
    "liniennummer, route short name; line name, route name",
)
DIRECTION = Column(
    "direction",
    "direction id; dir, richtung, richting, sens, sentido, direzione, kierunek, směr, riktning, "
    "retning, suunta",
)
DATE = Column(
    "date",
    "service date, operating date, operating day; datum, fecha, betriebstag, dato, data, päivä",
)
DAY_TYPE = Column(
    "day_type",
    "day of week, weekday, service day, day type, wochentag, tagesart, tagtyp, dagsoort, "
    "type de jour, tipo de día; day, dow, tag, dag, jour, día, giorno",
)
TRIP_SYNONYMS = (
    "trip id, journey id; trip, trip number, trip no, trip nr, journey, journey number, "
    "journey no, fahrt, fahrt nr, fahrtnummer, rit, rit nr, ritnummer, course, viaje, corsa, "
    "viagem, spoj, tur, vuoro"
)
ORIGIN = Column(
    "from",
    f"origin, from id, origin id, {combined(START_WORDS, STOP_WORDS)}, von, van, de, origen, "
    "leaves from, origine, origem, desde, skąd, odkud, från, fra, mistä, lähtöpaikka; "
    f"da, od, z, start, departure, {LEAVING_WORDS}",
)
DESTINATION = Column(
    "to",
    f"destination, to id, destination id, {combined(END_WORDS, STOP_WORDS)}, nach, naar, vers, "
    "goes to, destino, destinazione, hasta, dokąd, kam, till, til, mihin, minne, määränpää; "
    f"dest, ziel, bestemming, bis, tot, a, do, para, end, finish, arrival, {ARRIVING_WORDS}",
)
DISTANCE = Column(
    "km",
    "distance, length, kilometres, kilometers, kilometer, kms, distance km, trip km, afstand, "
    "entfernung, länge, lengte, longueur, distancia, distanza, odległość, vzdálenost, avstånd, "
    "avstand, etäisyys; dist, miles, mileage, metres, meters, meter",
    KILOMETRES,
    small=True,
)
DURATION = Column(
    "minutes",
    "duration, travel time, run time, running time, journey time, driving time, deadhead time, "
    "min, mins, fahrzeit, dauer, rijtijd, reistijd, duur, durée, temps de parcours, duración, "
    "durata, duração, czas przejazdu, körtid, kjøretid, køretid, ajoaika, minuten, minutos, minuti",
    MINUTES,
    small=True,
)
