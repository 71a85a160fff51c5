"""Batteries, chargers and energy prices from a fleet's tables."""

import re
from collections.abc import Sequence

from solver.io.findings import quoted
from solver.io.tables import layout
from solver.io.tables.cells import DateCell, NumberCell
from solver.io.tables.layout import Column, Layout, combined, units
from solver.io.tables.table import Table
from solver.problem.electric import Battery, Charger, EnergyPrice, TaperStep
from solver.problem.fields import Clock
from solver.problem.fleet import VehicleType

_KW = units({"kw, kilowatt, kilowatts, kva": 1, "w, watt, watts": 0.001, "mw, mva": 1000})
_KWH_PER_KM = units(
    {
        "kwh per km, kwh km, per km": 1,
        "kwh per 100 km, kwh 100 km, per 100 km": 0.01,
        "wh per km, wh km": 0.001,
        "kwh per mile, kwh per mi, kwh mile, kwh mi, per mile": 1 / 1.609344,
    }
)
_KWH_PER_HOUR = {**_KW, **units({"kwh per hour, kwh per h, kwh h, per hour": 1})}
_PER_KWH = units(
    {"per kwh, kwh": 1, "per mwh, mwh": 0.001, "ct kwh, ct per kwh, cents per kwh, p kwh": 0.01}
)
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_TAPER_STEP = re.compile(rf"\s*{_NUMBER}\s*(?:kwh)?\s*[:=]\s*{_NUMBER}\s*(?:kw)?[\s,;|]*", re.I)

TYPE_SYNONYMS = (
    "vehicle type id, type id, vehicle type, bus type, type, fahrzeugtyp, voertuigtype, typ, tipo"
)
BATTERY_COLUMNS = (
    Column(
        "kwh",
        "battery, battery size, battery capacity, batterie, batteriekapazität, akku, accu, "
        "batterij, batería, batteria",
        layout.KILOWATT_HOURS,
    ),
    Column("reserve_kwh", "reserve, battery reserve, minimum charge", layout.KILOWATT_HOURS),
    Column(
        "kwh_per_km",
        "kwh km, kwh per mile, kwh per 100 km, kwh 100 km, wh per km, wh km, consumption, use, "
        "energy use, energy consumption, verbrauch, verbruik, consommation, consumo",
        _KWH_PER_KM,
        small=True,
    ),
    Column("kwh_per_hour", "heating, auxiliaries, auxiliary power, hvac, heizung", _KWH_PER_HOUR),
    Column("max_kw", "max power, max charging power, charging power, ladeleistung", _KW),
    Column("taper", "taper steps, charging curve"),
)
BATTERIES = Layout(
    "batteries",
    (Column("id", f"{TYPE_SYNONYMS}; code, vehicle; name, model"), *BATTERY_COLUMNS),
    (("id",), ("kwh",), ("kwh_per_km",)),
)
CHARGERS = Layout(
    "chargers",
    (
        Column("at", f"site, {layout.STOP_WORDS}, standort, locatie; depot, depot id; charger, id"),
        Column(
            "kw",
            "power, kw per point, power per point, point power, charger power, charging power, "
            "leistung, ladeleistung, vermogen, puissance, potencia, potenza",
            _KW,
        ),
        Column(
            "points",
            "charging points, charge points, plugs, ladepunkte, laadpunten; chargers, count",
            units({"points, n": 1}),
        ),
        Column(
            "grid_kw",
            "grid, grid limit, grid power, grid connection, site limit, netzanschluss, aansluiting",
            _KW,
        ),
        Column("setup_minutes", "setup, setup time, connection time", layout.MINUTES, small=True),
        Column("vehicle_types", "types, allowed types, bus types, vehicle type"),
    ),
    (("at",), ("kw",)),
)
PRICES = Layout(
    "energy prices",
    (
        Column(
            "from", f"start, von, ab, van, vanaf, {combined('from, start', 'time')}; time, hour"
        ),
        Column(
            "per_kwh",
            "per mwh, price, energy price, electricity price, tariff, rate, preis, strompreis, "
            "prijs, tarief, prix, precio, prezzo",
            _PER_KWH,
            small=True,
        ),
    ),
    (("from",), ("per_kwh",)),
)


def with_batteries(types: Sequence[VehicleType], table: Table) -> list[VehicleType]:
    """A row with none of a battery's cells leaves its type as it is."""
    names = [column.name for column in BATTERY_COLUMNS]
    headers = [table.cells[name].header for name in names if name in table]
    if "kwh" not in table and not any("wh" in header.lower() for header in headers):
        message = f"{table.file} gives no battery size in kWh, so these columns are not read"
        table.warnings.add_any("unread_columns", message, headers)
        return list(types)
    table = table.without_repeats("id")
    filled = zip(*(table.parsed(name, bool) for name in names), strict=True)
    table = table.select([at for at, cells in enumerate(filled) if any(cells)])
    ids, known = table.texts("id"), {kind.id for kind in types}
    unknown = ((at, quoted(name or "")) for at, name in enumerate(ids) if name not in known)
    message = "the fleet has no vehicle type {}; give its row of the vehicle types too"
    table.refuse("id", ((at, message.format(name)) for at, name in unknown))
    values = {name: table.numbers(name) for name in names if name != "taper"}
    batteries = table.documents(Battery, {**values, "taper": table.parsed("taper", _parse_taper)})
    by_id = dict(zip(ids, batteries, strict=True))
    return [k.model_copy(update={"battery": by_id[k.id]}) if k.id in by_id else k for k in types]


def _parse_taper(text: str) -> tuple[TaperStep, ...]:
    if isinstance(text, DateCell | NumberCell) or _TAPER_STEP.sub("", text):
        raise ValueError(f"write {quoted(text)} as text, each step as kWh=kW: 280=100 320=50")
    steps = ([float(n.replace(",", ".")) for n in step] for step in _TAPER_STEP.findall(text))
    return tuple(TaperStep(above_kwh=kwh, max_kw=_positive(kw)) for kwh, kw in steps)


def _positive(kw: float) -> float:
    if kw == 0:
        raise ValueError("a step's power must be above 0 kW")
    return kw


def read_chargers(table: Table) -> list[Charger]:
    numbers = {name: table.numbers(name) for name in ("kw", "points", "grid_kw", "setup_minutes")}
    listed = table.id_lists("vehicle_types")
    return table.documents(Charger, {"at": table.texts("at"), **numbers, "vehicle_types": listed})


def read_prices(table: Table) -> list[EnergyPrice]:
    starts = [each and str(Clock(each.seconds)) for each in table.moments("from")]
    return table.documents(EnergyPrice, {"from": starts, "per_kwh": table.numbers("per_kwh")})
