"""A fleet from tables of vehicle types, depots, lines' current types, and what batteries need."""

import re

from solver.io import limits
from solver.io.electric_tables import (
    BATTERIES,
    BATTERY_COLUMNS,
    CHARGERS,
    PRICES,
    TYPE_SYNONYMS,
    read_chargers,
    read_prices,
    with_batteries,
)
from solver.io.findings import Findings, quoted
from solver.io.source import Source
from solver.io.tables import layout
from solver.io.tables.cells import key
from solver.io.tables.finder import Candidate, Finder
from solver.io.tables.layout import Column, Layout, units
from solver.io.tables.places import coordinates
from solver.io.tables.several import read_tables
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table, Values
from solver.problem.fields import Document, Id
from solver.problem.fleet import Depot, Fleet, VehicleType
from solver.problem.reading import Reading

PER_DAY = units({"per day, day, daily, per vehicle, per bus, per vehicle per day": 1})
PER_HOUR = units({"per hour, per h, per hr, hour, hourly, h": 1, "per minute, per min": 60})
_PER_KM = units({"per km, km": 1, "per mile, per mi": 1 / 1.609344})
_VEHICLES = units({"vehicles, buses, n": 1})
_COSTS = ("fixed_cost", "cost_per_hour", "waiting_cost_per_hour", "cost_per_km")
_DEPOT_WORDS = re.compile("depot|garage|yard|betriebshof|stalling|remise")
_YES, _NO = ("yes", "y", "true", "1", "x", "ja"), ("no", "n", "false", "0", "nein", "nee")

TYPES = Layout(
    "vehicle types",
    (
        Column("id", f"{TYPE_SYNONYMS}; code, vehicle; name, model"),
        Column("name", "description, label"),
        Column(
            "capacity",
            "total capacity, passenger capacity, max passengers, kapazität, capaciteit, capacité; "
            "capacidad, capacità, plätze, plaatsen, plazas, posti, places, passengers",
            layout.PEOPLE,
        ),
        Column(
            "seats",
            "seated, seating, seated capacity, seating capacity, seated passengers, seated places, "
            "sitzplätze, sitze, zitplaatsen, places assises, assis, asientos, plazas sentadas, "
            "sentados, posti a sedere, miejsca siedzące, sittplatser, sitteplasser, siddepladser, "
            "istumapaikat",
            layout.PEOPLE,
        ),
        Column(
            "standing",
            "standees, standing capacity, standee capacity, standing places, standing room, "
            "standing passengers, stehplätze, staanplaatsen, places debout, debout, de pie, "
            "plazas de pie, posti in piedi, miejsca stojące, ståplatser, ståplasser, ståpladser, "
            "seisomapaikat",
            layout.PEOPLE,
        ),
        Column(
            "fixed_cost",
            "fixed costs, cost per day, daily cost, cost per vehicle, fixkosten, vaste kosten, "
            "kosten pro tag, kosten per dag, coût fixe, coût par jour, coste fijo, costo fisso; "
            "fixed",
            PER_DAY,
        ),
        Column(
            "cost_per_hour",
            "hourly cost, hourly rate, costs per hour, cost per h, cost per hr, cost hour, "
            "operating cost per hour, cost per minute, kosten per uur, kosten pro stunde, "
            "stundensatz, coût horaire, coût par heure, coste por hora, costo orario; per hour",
            PER_HOUR,
        ),
        Column(
            "waiting_cost_per_hour",
            "waiting cost, idle cost, standing cost, layover cost",
            PER_HOUR,
        ),
        Column(
            "cost_per_km",
            "km cost, cost km, costs per km, cost per mile, kosten pro km, kosten per km, "
            "coût par km, coste por km; per km",
            _PER_KM,
            True,
        ),
        Column(
            "available",
            "vehicles available, fleet size, quantity; count, number, vehicles, anzahl, aantal",
            _VEHICLES,
        ),
        Column("only_lines", "allowed lines, only routes, allowed routes"),
        Column("except_lines", "excluded lines, except routes, excluded routes, not on lines"),
        Column("default", "is default, default type, default vehicle type"),
        *BATTERY_COLUMNS,
    ),
    (("id",), ("capacity", "seats"), ("fixed_cost",), ("cost_per_hour",)),
)
DEPOTS = Layout(
    "depots",
    (
        Column("id", "depot id, garage id; depot, garage, betriebshof; code; name, depot name"),
        Column("name", "depot name, garage name, description"),
        layout.LATITUDE,
        layout.LONGITUDE,
        Column(
            "capacity", "max vehicles, vehicles, buses, spaces, parking spaces, places", _VEHICLES
        ),
        Column("vehicle_types", "types, allowed types, bus types, vehicle type"),
    ),
    (("id",),),
)
LINE_TYPES = Layout(
    "lines' vehicle types",
    (layout.LINE, Column("vehicle_type", TYPE_SYNONYMS)),
    (("line",), ("vehicle_type",)),
)
_LAYOUTS = TYPES, DEPOTS, LINE_TYPES, BATTERIES, CHARGERS, PRICES


class _LineType(Document):
    line: Id
    vehicle_type: Id


def read_fleet_tables(source: Source, reading: Reading, findings: Findings) -> Fleet:
    """Each table may be a sheet, a file in a zip, or stand below or beside another."""
    finder = Finder(source, "fleet", reading, findings.warnings)
    tables = read_tables(finder, _LAYOUTS, classify, limits.MAX_FLEET_ROWS)
    if not tables:
        nearest = (finder.only(each) for each in (TYPES, CHARGERS, PRICES))
        finder.read(max(nearest, key=lambda found: len(found.match.places)))
    finder.finish(_LAYOUTS)
    fields = _type_fields(tables[TYPES.title]) if TYPES.title in tables else {}
    if table := tables.get(DEPOTS.title):
        fields["depots"] = _depots(table.without_repeats("id"))
    if table := tables.get(LINE_TYPES.title):
        table = table.without_repeats("line")
        pairs = table.documents(_LineType, {name: table.texts(name) for name in table.cells})
        fields["line_vehicle_types"] = {pair.line: pair.vehicle_type for pair in pairs}
    if table := tables.get(CHARGERS.title):
        fields["chargers"] = read_chargers(table)
    if table := tables.get(PRICES.title):
        fields["energy_prices"] = read_prices(table)
    fleet = Fleet.model_validate(fields)
    if table := tables.get(BATTERIES.title):
        types = tuple(with_batteries(fleet.vehicle_types, table))
        return fleet.model_copy(update={"vehicle_types": types})
    return fleet


def classify(sheet: Sheet, finder: Finder) -> Candidate | None:
    """Which of the tables a sheet is. An id and a capacity alone could be types or depots."""
    types, depots, lines = (finder.candidate(sheet, each) for each in (TYPES, DEPOTS, LINE_TYPES))
    if not types.match.places.keys().isdisjoint(_COSTS):
        return types
    for electric in (finder.candidate(sheet, each) for each in (BATTERIES, CHARGERS, PRICES)):
        if electric.fits and len(electric.match.places) >= len(depots.match.places):
            return electric
    if lines.fits:
        return lines
    located = not depots.match.places.keys().isdisjoint(("lat", "lon", "vehicle_types"))
    sized = not types.match.places.keys().isdisjoint(("capacity", "seats"))
    if sized and "id" in types.match.places and not depots.fits:
        return types
    labels = key(sheet.name) + "".join(map(key, depots.names))
    is_stations = re.search("station|stop", labels) and len(finder.sheets) > 1
    if depots.fits and (_DEPOT_WORDS.search(labels) or (located and not is_stations)):
        return depots
    return None


def _type_fields(table: Table) -> dict[str, object]:
    table = table.without_repeats("id")
    values: Values = {
        **{name: table.texts(name) for name in ("id", "name")},
        **{name: table.numbers(name) for name in (*_COSTS, "available")},
        "capacity": _capacities(table),
        **{name: table.id_lists(name) for name in ("only_lines", "except_lines")},
    }
    types = table.documents(VehicleType, values)
    defaults = [at for at, flag in enumerate(table.parsed("default", parse_flag)) if flag]
    table.refuse("default", ((at, "only one type can be the default") for at in defaults[1:]))
    return {
        "vehicle_types": with_batteries(types, table),
        "default_vehicle_type": types[defaults[0]].id if defaults else None,
    }


def _capacities(table: Table) -> list[float | None]:
    """A type holds its capacity, or else its seats and standing places together."""
    capacities = []
    columns = map(table.numbers, ("capacity", "seats", "standing"))
    for row, whole, seats, standing in zip(table.rows, *columns, strict=True):
        if whole is None and seats is not None:
            whole = seats + (standing or 0)
            if "standing" not in table:
                message = (
                    f"{table.file} gives only seats, so nobody is planned to stand. If riders may "
                    "stand, add a column Standing"
                )
                table.warnings.add("seats_only", message)
        elif standing and whole != (seats or 0) + standing:
            message = (
                f"The capacity in {table.file} is used as it is, without adding the standing "
                "places. To add them, give only the columns Seats and Standing"
            )
            table.warnings.add("standing_not_added", message, f"row {row}")
        capacities.append(whole)
    return capacities


def _depots(table: Table) -> list[Depot]:
    values: Values = {
        **{name: table.texts(name) for name in ("id", "name")},
        **coordinates(table),
        "capacity": table.numbers("capacity"),
        "vehicle_types": table.id_lists("vehicle_types"),
    }
    return table.documents(Depot, values)


def parse_flag(text: str) -> bool:
    if key(text) not in (*_YES, *_NO):
        raise ValueError(f"{quoted(text)} is not yes or no")
    return key(text) in _YES
