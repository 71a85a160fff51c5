"""The cases of the electric study: one job's fleet with diesel, depot or terminal charging."""

from collections import Counter
from dataclasses import replace
from typing import Literal

from pydantic import Field

from solver.problem.electric import Battery, Charger, Power
from solver.problem.fields import Document, Money, Notice
from solver.problem.fleet import Depot, Fleet, VehicleType
from solver.problem.notices import Remarks
from solver.problem.problem import ServiceTrip

StudyCase = Literal["diesel", "depot", "terminal", "depot-winter", "terminal-winter"]

_ASSUMED_KM, _ASSUMED_RESERVE_SHARE = 300, 0.15
_ASSUMED_KWH_PER_KM, _ASSUMED_KWH_PER_PLACE_KM = 0.4, 0.013


class Study(Document):
    """The settings of the electric study, and which of its cases a job is."""

    case: StudyCase | None = None
    """Plans the fleet with no batteries (`diesel`), with only its depots' chargers (`depot`), or
    with its stations' too (`terminal`). The study sets it. Left out, the fleet stays as it is."""
    winter_percent: float = Field(default=30, ge=0, le=300)
    """How much more energy a bus uses in the winter cases, in percent."""
    fuel_cost_per_km: Money = 0
    """Money per kilometre that a type costs more in the `diesel` case, for its fuel."""
    terminals: int = Field(default=5, ge=0, le=100)
    """How many of the busiest terminals get a charger, where no station has one."""
    terminal_kw: Power = Field(default=300, ge=1, le=5000)
    """The power of each point of those chargers, in kW."""

    @property
    def use_factor(self) -> float:
        return 1 + self.winter_percent / 100 if self.case and "winter" in self.case else 1

    @property
    def at_terminals(self) -> bool:
        return self.case in ("terminal", "terminal-winter")


def with_case_types(study: Study, fleet: Fleet, remarks: Remarks) -> Fleet:
    """The fleet with the case's batteries. If no type has one, they are assumed for all."""
    if study.case is None:
        return fleet
    kinds = fleet.vehicle_types
    if study.case == "diesel":
        fuel = f"{study.fuel_cost_per_km:g} more per km for fuel"
        message = f"As diesel buses these types keep their costs, with {fuel}"
        changed = [kind.id for kind in kinds if kind.battery or not fleet.electric]
        remarks.assume("study_diesel", message, changed)
        kinds = tuple(
            _with_fuel(k, study.fuel_cost_per_km) if k.id in changed else k for k in kinds
        )
        return fleet.model_copy(update={"vehicle_types": kinds, "chargers": None})
    if not fleet.electric:
        kinds = tuple(kind.model_copy(update={"battery": _assumed(kind)}) for kind in kinds)
        told = (f"{k.id} {b.kwh:g} kWh at {b.kwh_per_km:g} a km" for k in kinds if (b := k.battery))
        remarks.assume("assumed_batteries", "No battery was given, so these are assumed", told)
    if not fleet.energy_prices:
        message = "No energy prices were given, so the cost holds no electricity."
        remarks.assumptions.append(Notice(code="free_energy", message=message))
    if study.use_factor != 1:
        message = f"In winter, a bus is taken to use {study.winter_percent:g}% more energy."
        remarks.assumptions.append(Notice(code="winter_use", message=message))
        kinds = tuple(_using_more(kind, study.use_factor) for kind in kinds)
    return fleet.model_copy(update={"vehicle_types": kinds})


def _with_fuel(kind: VehicleType, per_km: float) -> VehicleType:
    return kind.model_copy(update={"battery": None, "cost_per_km": kind.cost_per_km + per_km})


def _assumed(kind: VehicleType) -> Battery:
    per_km = round(_ASSUMED_KWH_PER_KM + _ASSUMED_KWH_PER_PLACE_KM * min(kind.capacity, 200), 1)
    kwh = round(_ASSUMED_KM * per_km)
    return Battery(kwh=kwh, reserve_kwh=round(_ASSUMED_RESERVE_SHARE * kwh), kwh_per_km=per_km)


def _using_more(kind: VehicleType, factor: float) -> VehicleType:
    if (battery := kind.battery) is None:
        return kind
    rates = {name: getattr(battery, name) * factor for name in ("kwh_per_km", "kwh_per_hour")}
    return kind.model_copy(update={"battery": battery.model_copy(update=rates)})


def with_case_use(study: Study, trips: tuple[ServiceTrip, ...]) -> tuple[ServiceTrip, ...]:
    factor = study.use_factor
    return tuple(replace(t, kwh=t.kwh * factor) if t.kwh and factor != 1 else t for t in trips)


def case_chargers(
    study: Study,
    chargers: tuple[Charger, ...],
    depots: tuple[Depot, ...],
    trips: tuple[ServiceTrip, ...],
    remarks: Remarks,
) -> tuple[Charger, ...]:
    """Of the job's chargers, those of the case. Terminals get some if they have none."""
    ids = {depot.id for depot in depots}
    in_depots = tuple(charger for charger in chargers if charger.at in ids)
    if study.case in (None, "diesel") or (study.at_terminals and in_depots != chargers):
        return chargers
    if not study.at_terminals:
        return in_depots
    arrivals = Counter(trip.destination for trip in trips if trip.destination not in ids)
    busiest = [place for place, _ in arrivals.most_common(study.terminals)]
    message = f"Enough points of {study.terminal_kw:g} kW are assumed at the busiest terminals"
    remarks.assume("assumed_terminal_chargers", message, busiest)
    return (*chargers, *(Charger(at=at, kw=study.terminal_kw, setup_minutes=1) for at in busiest))
