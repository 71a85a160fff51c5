"""Refuses batteries, chargers and prices that cannot be meant."""

from collections.abc import Iterator, Sequence

from solver.errors import Fault
from solver.problem.electric import Battery
from solver.problem.electric_defaults import charger_place
from solver.problem.fields import DAY_SECONDS
from solver.problem.fleet import Fleet
from solver.problem.names import Names
from solver.problem.timetable import Trip
from solver.problem.validation import pointer

_PLAUSIBLE = {
    "kwh": (2, 3000, "kWh", "Wh or MWh"),
    "kwh_per_km": (0, 12, "kWh per km", "Wh per km or kWh per 100 km"),
    "kwh_per_hour": (0, 300, "kWh per hour", "watts"),
    "max_kw": (1, 5000, "kW", "watts or MW"),
    "kw": (1, 5000, "kW", "watts or MW"),
    "grid_kw": (1, 200_000, "kW", "watts or MW"),
}
"""For each field: the least and the most that is believed, its unit, and the likely mistake."""
_MOST_TRIP_KWH = 3000

_Path = tuple[str | int, ...]


def electric_faults(fleet: Fleet, trips: Sequence[Trip], names: Names) -> Iterator[Fault]:
    for position, kind in enumerate(fleet.vehicle_types):
        if kind.battery:
            path = ("fleet", "vehicle_types", position, "battery")
            yield from _battery_faults(kind.battery, f"The battery of {kind.id!r}", path)
    yield from _charger_faults(fleet, names)
    yield from _price_faults(fleet)
    for position, trip in enumerate(trips):
        if (trip.kwh or 0) > _MOST_TRIP_KWH:
            message = f"Trip {trip.id!r} uses {trip.kwh:g} kWh. Is that in Wh? Give it in kWh."
            yield _fault("wrong_unit", message, ("timetable", "trips", position, "kwh"))


def _fault(code: str, message: str, path: _Path) -> Fault:
    return Fault(code=code, message=message, pointer=pointer(*path))


def _unit_faults(fields: dict[str, object], owner: str, path: _Path) -> Iterator[Fault]:
    for name, (least, most, unit, mistake) in _PLAUSIBLE.items():
        value = fields.get(name)
        if isinstance(value, float | int) and not least <= value <= most:
            message = f"{owner} has a {name} of {value:g}. Is that in {mistake}? Give it in {unit}."
            yield _fault("wrong_unit", message, (*path, name))


def _battery_faults(battery: Battery, owner: str, path: _Path) -> Iterator[Fault]:
    yield from _unit_faults(dict(battery), owner, path)
    if battery.reserve_kwh >= battery.kwh:
        message = (
            f"{owner} holds {battery.kwh:g} kWh, so a reserve_kwh of {battery.reserve_kwh:g} "
            "leaves nothing to drive on. Give both in kWh."
        )
        yield _fault("reserve_too_large", message, (*path, "reserve_kwh"))
    for number, step in enumerate(battery.taper):
        where = (*path, "taper", number)
        yield from _unit_faults(dict(step), f"{owner}, in its taper,", where)
        if step.above_kwh > battery.kwh:
            message = (
                f"{owner} holds {battery.kwh:g} kWh, but its taper starts above "
                f"{step.above_kwh:g}. Give above_kwh in kWh."
            )
            yield _fault("wrong_unit", message, (*where, "above_kwh"))


def _charger_faults(fleet: Fleet, names: Names) -> Iterator[Fault]:
    depots, types = {d.id for d in fleet.depots}, {kind.id for kind in fleet.vehicle_types}
    seen = set()
    for position, charger in enumerate(fleet.chargers or ()):
        path, owner = ("fleet", "chargers", position), f"The charger at {charger.at!r}"
        yield from _unit_faults(dict(charger), owner, path)
        place = charger_place(charger, fleet, names)
        if place not in depots and place not in names.stations:
            message = (
                f"{owner} stands at an unknown place. Use the id of a depot of the fleet, or of a "
                "station of the timetable."
            )
            yield _fault("unknown_charger_place", message, (*path, "at"))
        elif place in seen:
            message = f"{owner} is the second at that place. List it once, with all its points."
            yield _fault("duplicate_id", message, (*path, "at"))
        seen.add(place)
        for number, name in enumerate(charger.vehicle_types or ()):
            if name not in types:
                message = f"{owner} admits {name!r}, but the fleet has no such vehicle type."
                yield _fault("unknown_vehicle_type", message, (*path, "vehicle_types", number))


def _price_faults(fleet: Fleet) -> Iterator[Fault]:
    seen = set()
    for position, price in enumerate(fleet.energy_prices):
        path = ("fleet", "energy_prices", position, "from")
        if not 0 <= price.start < DAY_SECONDS:
            message = f"An energy price starts at {price.start}. Use 00:00:00 up to 23:59:59."
            yield _fault("price_outside_day", message, path)
        elif price.start in seen:
            message = f"Two energy prices start at {price.start}. Keep one."
            yield _fault("duplicate_price", message, path)
        seen.add(price.start)
