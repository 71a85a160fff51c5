"""Rules for duties that a scheduler can start from. docs/duties.md gives their sources.

The laws limit driving, and duties limit work, which also holds standing, travel and signing on.
So a preset is somewhat stricter than its law. No law sets pay: those figures are assumed.
"""

from dataclasses import dataclass
from typing import Any

from solver.problem.crew import Crew, DutyType, Preset
from solver.problem.fields import Notice
from solver.problem.notices import Remarks

ASSUMED_WAGE = 30
_USUAL = {
    "fixed_cost": 60,
    "cost_per_hour": ASSUMED_WAGE,
    "max_pieces": 3,
    "min_gap_minutes": 5,
    "breaks_on_bus": True,
}


@dataclass(frozen=True)
class PresetRules:
    title: str
    leaves_out: str
    duty_types: tuple[DutyType, ...]


def _straight_and_split(split_spread: int, **both: Any) -> tuple[DutyType, ...]:
    shared = _USUAL | both
    return (
        DutyType(id="straight", max_spread_minutes=630, max_gap_minutes=90, **shared),
        DutyType(
            id="split",
            max_spread_minutes=split_spread,
            max_gap_minutes=300,
            max_share_percent=30,
            **shared,
        ),
    )


PRESETS: dict[Preset, PresetRules] = {
    "eu-561": PresetRules(
        "the EU's Regulation 561/2006",
        "the weekly and fortnightly limits, the tenth hour that is allowed twice a week, reduced "
        "and split daily rests, and national working time law",
        _straight_and_split(
            780, max_work_minutes=540, max_stretch_minutes=270, breaks=((45,), (15, 30))
        ),
    ),
    "de-local": PresetRules(
        "the German rules for lines of up to 50 km",
        "the one-sixth rule and its 45 minutes for lines with stops up to 3 km apart, the weekly "
        "limits, the tenth hour of work, and collective agreements",
        _straight_and_split(
            780,
            max_work_minutes=540,
            max_stretch_minutes=270,
            breaks=((30,), (20, 20), (15, 15, 15)),
        ),
    ),
    "gb-domestic": PresetRules(
        "the British domestic rules",
        "the other way of taking 45 minutes within eight and a half hours, the rest between two "
        "days, and the day off in each fortnight",
        _straight_and_split(960, max_work_minutes=600, max_stretch_minutes=330, breaks=((30,),)),
    ),
    "north-american": PresetRules(
        "a plain North American agreement",
        "weekly limits and guarantees, part-time work, the extra board, and the meal periods of "
        "any one state or province",
        _straight_and_split(
            780,
            max_work_minutes=600,
            max_stretch_minutes=360,
            breaks=((30,),),
            paid_break_minutes=30,
            guaranteed_minutes=480,
            overtime_after_minutes=480,
            overtime_cost_per_hour=ASSUMED_WAGE / 2,
            long_spread_after_minutes=630,
            long_spread_cost_per_hour=ASSUMED_WAGE / 2,
        ),
    ),
}


def with_preset(crew: Crew, remarks: Remarks) -> Crew:
    """The rules, with their preset's wherever they give none of their own."""
    if crew.preset is None:
        return crew
    preset = PRESETS[crew.preset]
    offered = {"sign_on_minutes": 10.0, "sign_off_minutes": 5.0}
    filled: dict[str, Any] = {
        name: value for name, value in offered.items() if name not in crew.model_fields_set
    }
    if not crew.duty_types:
        filled["duty_types"] = preset.duty_types
        message = (
            f"Duties follow {preset.title}, without {preset.leaves_out}. A duty is taken to cost "
            f"{_USUAL['fixed_cost']} a day and {ASSUMED_WAGE} an hour."
        )
        remarks.assumptions.append(Notice(code="assumed_crew_rules", message=message))
    return crew.model_copy(update=filled)
