"""The duties' headline figures and sentences, for the workbook and the terminal alike."""

from solver.io.exports.overview import Measure
from solver.schedule.duties import CrewFigures
from solver.schedule.result import Result


def columns(result: Result) -> dict[str, tuple[float, CrewFigures]]:
    """The cost and figures of today's duties, if they are known, and of the plan's."""
    today, figures = result.current_duties, result.crew_figures
    found = {"Today": (today.cost, today.figures)} if today else {}
    return found | {"Plan": (result.cost.crew, figures)} if figures else {}


def measures(result: Result) -> list[Measure]:
    costs, every = zip(*columns(result).values(), strict=True)

    def measure(label: str, decimals: int, field: str, is_part: bool = True) -> Measure:
        return Measure(label, decimals, [getattr(each, field) or 0 for each in every], is_part)

    return [
        measure("Duties", 0, "duty_count", is_part=False),
        *(
            Measure(f"of type {kind}", 0, [each.duties_by_type[kind] for each in every])
            for kind in every[-1].duties_by_type
        ),
        measure("with a break of over 2 hours", 0, "split_duties"),
        measure("Paid hours", 1, "paid_hours", is_part=False),
        measure("driving", 1, "driving_hours"),
        measure("travelling", 1, "travel_hours"),
        measure("overtime", 1, "overtime_hours"),
        measure("making up the guarantee", 1, "guarantee_hours"),
        measure("Paid per driving hour", 3, "paid_per_driving_hour", is_part=False),
        Measure("Drivers' cost per day", 2, list(costs), is_part=False),
    ]


def sentences(result: Result) -> list[str]:
    if result.crew_figures is None:
        return []
    crew, bound, today = result.cost.crew, result.crew_bound, result.current_duties
    found = [f"Buses and drivers together cost {result.cost.total:,.2f} a day."]
    if bound is not None and crew - bound < 0.011:
        found.append("No cheaper duties exist for these buses.")
    elif bound is not None:
        gap = f"a gap of {1 - bound / crew:.2%}"
        found.append(f"No duties for these buses cost less than {bound:,.2f}: {gap}.")
    if today:
        count = today.figures.duty_count
        found.append(f"{today.legal_count:,} of today's {count:,} duties obey these rules.")
    return found
