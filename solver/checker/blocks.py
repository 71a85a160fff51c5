"""Checks line groups, locks, the counts that `like_today` limits, and the penalties."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.checker.passages import Passage, Waivers, passages
from solver.checker.rules import Breach, Item, Rule, on_trips
from solver.problem.problem import Problem
from solver.schedule.result import Result

_HALF_CENT = 0.005001


def check_blocks(problem: Problem, result: Result) -> Iterator[Breach]:
    every = [passage for vehicle in result.vehicles for passage in passages(vehicle)]
    links = [passage for passage in every if passage.is_link]
    counts = _counts(problem, result, links)
    yield from _groups(problem, links)
    yield from _locks(problem, result)
    for name, count in counts.items():
        if (stated := getattr(result.figures, name)) != count:
            yield Rule.COUNTS, f"{name} is {count}, not {stated}"
    if problem.rules.like_today:
        yield from _like_today(problem, result, counts)
    derived = _penalties(problem, result, every, counts)
    for name in sorted(derived.keys() | result.penalties.keys()):
        amount, stated = derived.get(name, 0), result.penalties.get(name, 0)
        if abs(amount - stated) > _HALF_CENT + 1e-11 * amount:
            yield Rule.PENALTY, f"{name} is {amount:.2f}, not {stated:.2f}"


def _groups(problem: Problem, links: Sequence[Passage]) -> Iterator[Breach]:
    waived = Waivers(problem)
    group: dict[str | None, int] = {
        line: number for number, lines in enumerate(problem.rules.line_groups) for line in lines
    }
    for link in links:
        crosses = group.get(link.before.line) != group.get(link.after.line)
        if crosses and not waived.line_groups(link):
            yield Rule.LINE_GROUP, on_trips(*link.trips)


def _locks(problem: Problem, result: Result) -> Iterator[Breach]:
    """A base's buses may share trips, and then each of them is kept by a vehicle of its own."""
    if not problem.locked_blocks:
        return
    onward = defaultdict(list)
    for vehicle in result.vehicles:
        day = tuple(each.trip for each in vehicle.activities if each.kind == "service")
        for turn, trip in enumerate(day):
            onward[trip].append(day[turn:])
    blocks = [tuple(problem.trips[each].id for each in block) for block in problem.locked_blocks]
    pairs = (block[turn : turn + 2] for block in blocks for turn in range(len(block) - 1))
    wanted = Counter(blocks) | Counter(pairs)
    broken = {
        trips
        for trips, count in wanted.items()
        if sum(day[: len(trips)] == trips for day in onward[trips[0]]) < count
    }
    for block in blocks:
        if block in broken or not broken.isdisjoint(pairwise(block)):
            ends = block[0], block[-1]
            yield Rule.LOCK, Item(f"the block from {ends[0]} to {ends[1]}", trips=ends)


def _counts(problem: Problem, result: Result, links: Sequence[Passage]) -> dict[str, int]:
    preferred = round(problem.rules.preferred_layover_minutes * 60)
    kinds = [activity.kind for vehicle in result.vehicles for activity in vehicle.activities]
    return {
        "line_changes": sum(link.before.line != link.after.line for link in links),
        "pull_outs": kinds.count("pull_out"),
        "short_layovers": sum(link.slack_seconds < preferred for link in links),
    }


def _like_today(problem: Problem, result: Result, counts: dict[str, int]) -> Iterator[Breach]:
    limits = problem.base_counts or (result.current and result.current.figures)
    if limits is None:
        yield Rule.LIKE_TODAY, "today's blocks are not priced"
        return
    for name, count in counts.items():
        if count > (limit := getattr(limits, name)):
            yield Rule.LIKE_TODAY, f"{count} {name.replace('_', ' ')} for at most {limit}"


def _penalties(
    problem: Problem, result: Result, every: Sequence[Passage], counts: dict[str, int]
) -> dict[str, float]:
    rules, trips = problem.rules, problem.trips
    preferred = round(rules.preferred_layover_minutes * 60)
    lacking = sum(max(preferred - each.slack_seconds, 0) for each in every if each.is_link)
    wanted = {(trips[a].id, trips[b].id) for k in problem.base_blocks for a, b in pairwise(k.trips)}
    kept = {each.trips for each in every if each.trips in wanted}
    changed = {trip for trip, _ in wanted} - {trip for trip, _ in kept}
    per_minute = problem.retiming.cost_per_minute_shifted if problem.retiming else 0
    return {
        "line_changes": rules.line_change_cost * counts["line_changes"],
        "pull_outs": rules.pull_out_cost * counts["pull_outs"],
        "short_layovers": rules.short_layover_cost_per_minute * lacking / 60,
        "link_changes": rules.link_change_cost * len(changed),
        "minutes_shifted": per_minute * sum(abs(shift.minutes) for shift in result.shifts),
    }
