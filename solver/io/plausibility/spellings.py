"""Places that are written in two ways, or by their name where their id is expected."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import islice, product

import numpy as np

from solver.io.findings import Findings
from solver.io.plausibility.evidence import Evidence
from solver.problem.fleet import Depot
from solver.problem.geography import straight_km
from solver.problem.job import Inputs
from solver.problem.timetable import Station

_SAME_PLACE_KM = 1.0
_ALIKE_RATIO = 0.85
_MOST_PAIRS_COMPARED = 20_000


def merge_spellings(evidence: Evidence, findings: Findings) -> Inputs | None:
    """In a table, stations that differ only in capitals, accents or punctuation are one."""
    if not evidence.is_table:
        return None
    uses = Counter(name for trip in evidence.trips for name in (trip.origin, trip.destination))
    stations = dict(evidence.names.stations)
    spellings = defaultdict(list)
    for name in sorted(stations, key=lambda name: -uses[name]):
        spellings[_folded(name)].append(name)
    own: dict[str, str] = {}
    for first, *others in spellings.values():
        if others and _are_close(evidence, [first, *others]):
            stations[first] = _merged([stations[first], *map(stations.pop, others)])
            own |= dict.fromkeys(others, first)
    if not own:
        return None
    message = "These stations are written in two ways, and are read as one"
    findings.warnings.add("station_spellings", message, *(f"{a} as {b}" for a, b in own.items()))
    trips = tuple(
        trip.model_copy(
            update={
                "origin": own.get(trip.origin, trip.origin),
                "destination": own.get(trip.destination, trip.destination),
            }
        )
        for trip in evidence.trips
    )
    update = {"stations": tuple(stations.values()), "trips": trips}
    return replace(evidence.inputs, timetable=evidence.inputs.timetable.model_copy(update=update))


def note_similar_stations(evidence: Evidence, findings: Findings) -> None:
    """A mistyped station shows as buses that pile up at one name and are missing at a like one."""
    if not evidence.is_table:
        return
    surplus = Counter(trip.destination for trip in evidence.trips)
    surplus.subtract(trip.origin for trip in evidence.trips)
    pairs = product(+surplus, -surplus)
    findings.warnings.add_any(
        "similar_stations",
        "More buses arrive at the first of these stations than leave it, and the reverse at the "
        "second. If they are one place, write it in one way, or the plan needs more buses",
        (
            f"{one} and {other}"
            for one, other in islice(pairs, _MOST_PAIRS_COMPARED)
            if not {one, other} <= evidence.points.keys() and _are_alike(one, other)
        ),
    )


def resolve_deadhead_names(evidence: Evidence, findings: Findings) -> Inputs | None:
    """An empty run's place that is no id may be a station's or depot's name, or an id respelled."""
    inputs = evidence.inputs
    depots = inputs.fleet.depots if inputs.fleet else ()
    known = {*evidence.names.station_ids, *(depot.id for depot in depots)}
    written = dict.fromkeys(p for run in inputs.deadheads for p in (run.origin, run.destination))
    if written.keys() <= known:
        return None
    ids: defaultdict[str, dict[str, None]] = defaultdict(dict)
    places: list[Station | Depot] = [*evidence.names.stations.values(), *depots]
    for place in places:
        for name in filter(None, (place.id, place.name)):
            ids[_folded(name)][place.id] = None
    meant = {name: [*ids[_folded(name)]] for name in written if name not in known}
    apart = [name for name, places in meant.items() if not _are_close(evidence, places)]
    message = (
        "Several stations far apart have these names, so their empty runs are not used. Name them "
        "by their ids"
    )
    findings.warnings.add_any("ambiguous_deadhead_place", message, apart)
    meant = {name: places for name, places in meant.items() if places and name not in apart}
    if written.keys().isdisjoint(known | meant.keys()):
        message = (
            "None of the places in the empty runs is a station or depot of this timetable, so none "
            "of their times is used. Name the places by the timetable's stop ids or stop names"
        )
        findings.warnings.add("deadheads_hardly_match", message, headline=True)
    return _with_ids(inputs, meant, findings) if meant else None


def _with_ids(inputs: Inputs, meant: Mapping[str, list[str]], findings: Findings) -> Inputs:
    named = (f"{name} ({', '.join(places)})" for name, places in meant.items())
    findings.assumptions.add(
        "deadheads_by_name", "Places in the empty runs are found by name", *named
    )
    runs = tuple(
        run.model_copy(update={"origin": origin, "destination": destination})
        for run in inputs.deadheads
        if run.origin != run.destination
        for origin in meant.get(run.origin, [run.origin])
        for destination in meant.get(run.destination, [run.destination])
    )
    return replace(inputs, deadheads=runs)


def _folded(name: str) -> str:
    """Without capitals, accents, spaces and punctuation, but 1.1 stays apart from 11."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = re.sub("[\u0300-\u036f]", "", letters)
    spaced = re.sub(r"[\s.,'\u2019_/()\u2013-]+", " ", bare).strip()
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", spaced) or name


def _are_close(evidence: Evidence, places: Iterable[str]) -> bool:
    """Whether no coordinates say that these are different places."""
    points = np.array([evidence.points[name] for name in places if name in evidence.points])
    return len(points) < 2 or bool(straight_km(points[:1], points).max() <= _SAME_PLACE_KM)


def _merged(stations: list[Station]) -> Station:
    """The first, with the others' ids as aliases and the first coordinates that any has."""
    located = next((each for each in stations if each.lat is not None), stations[0])
    aliases = tuple(each.id for each in stations[1:])
    return located.model_copy(update={"id": stations[0].id, "aliases": aliases})


def _are_alike(one: str, other: str) -> bool:
    """One is the start of the other, or nearly its letters. Stop 1 is not like Stop 2."""
    short, long = sorted((_folded(one), _folded(other)), key=len)
    if len(short) < 4:
        return False
    if re.findall("[0-9]+", short) != re.findall("[0-9]+", long):
        return long.startswith(short) and not short[-1].isdigit()
    matcher = SequenceMatcher(None, short, long)
    return long.startswith(short) or (
        matcher.quick_ratio() >= _ALIKE_RATIO and matcher.ratio() >= _ALIKE_RATIO
    )
