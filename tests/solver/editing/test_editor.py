"""Edited blocks are priced as planned ones are, and each broken rule is told where it lies."""

import csv
import io
from contextlib import suppress
from random import Random

import pytest

from solver import solve
from solver.checker import check_result
from solver.editing.duty_offers import duty_offers_for
from solver.editing.editor import Editor
from solver.editing.edits import Edits
from solver.editing.offers import offers_for
from solver.editing.period import Editors
from solver.editing.table import read_blocks
from solver.errors import InfeasibleError, InputError
from solver.io.exports import listings
from solver.io.findings import Notices
from solver.io.source import Source
from solver.period.search import solve_day_or_period
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from solver.schedule.links import trips_of
from tests import crews, periods
from tests.block_rules import alternating_job, random_job_with_rules
from tests.days import result_of
from tests.electric import shuttle_job
from tests.strategies import problem_of, tiny_job, trip
from tests.towns import town_job

EXACT = SolveOptions(Limits(gap=0), cores=1)


def edits(**days):
    return Edits(buses=[{"id": name[1:], "trips": list(trips)} for name, trips in days.items()])


def checked(problem, data):
    warnings = Notices()
    read = read_blocks(Source("blocks.csv", data), problem, warnings)
    return Editor(problem).result(read, warnings.collected())


def rewritten(plan, change=lambda row: row, **dialect):
    text = listings.as_csv(listings.blocks(plan)).decode("utf-8-sig")
    rows, out = [change(row) for row in csv.DictReader(io.StringIO(text))], io.StringIO()
    writer = csv.DictWriter(out, list(rows[0]), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return out.getvalue().encode("cp1252")


def random_plan(rng):
    while True:
        with suppress(InputError, InfeasibleError):
            problem = problem_of(random_job_with_rules(rng))
            return problem, solve(problem, EXACT)


@pytest.mark.parametrize("seed", range(24))
def test_an_unedited_plan_is_priced_as_planned_and_random_edits_as_the_checker_finds(seed):
    rng = Random(seed)
    problem, plan = random_plan(rng)
    editor = Editor(problem, plan)
    for same in editor.result(Edits()), checked(problem, rewritten(plan)):
        assert (same.cost, same.violations) == (plan.cost, ())
    days = {bus.id: list(trips_of(bus)) for bus in plan.vehicles} | {"new": []}
    for _ in range(4):
        source = days[rng.choice([name for name in days if days[name]])]
        days[rng.choice(list(days))].append(source.pop(rng.randrange(len(source))))
        draft = editor.result(Edits(buses=[{"id": n, "trips": own} for n, own in days.items()]))
        found, told = (
            {n.code for n in s} for s in (check_result(problem, draft), draft.violations)
        )
        assert told <= found <= told | ({"layover", "depot_stay"} if "overlap" in told else set())
        assert found.isdisjoint({"cost", "penalty", "counts", "day_shape", "continuity"})
        assert draft.violations or draft.objective >= plan.objective - 0.05
        assert (draft.bound, draft.stop_reason) == (None, "edited")


@pytest.mark.parametrize("depot_return", ["home", "any"])
def test_two_columns_are_enough_and_depots_are_chosen_within_their_room(depot_return):
    job = town_job(hours=3, rules={"depot_return": depot_return})
    job["fleet"]["depots"][0]["capacity"] = 2
    problem = problem_of(job)
    plan = solve(problem, EXACT)
    bare = checked(problem, rewritten(plan, lambda row: {k: row[k] for k in ("trip", "vehicle")}))
    assert (bare.cost.total, bare.violations) == (pytest.approx(plan.cost.total, abs=0.011), ())


def test_an_offer_is_what_its_move_costs():
    problem = problem_of(town_job(hours=3, rules={"depot_return": "home"}))
    plan = solve(problem, EXACT)
    editor, buses, tried = Editor(problem, plan), {bus.id: bus for bus in plan.vehicles}, 0
    for name, moved in ((name, each) for name, bus in buses.items() for each in trips_of(bus)):
        for offer in offers_for(editor, Edits(), name, moved):
            if offer.move == "trip":
                days = {name: set(trips_of(buses[name])) - {moved}}
                days[offer.vehicle] = {*trips_of(buses[offer.vehicle]), moved}
                stated = [
                    {"id": n, "trips": sorted(own), "depot": buses[n].activities[0].origin}
                    for n, own in days.items()
                ]
                draft, tried = editor.result(Edits(buses=stated)), tried + 1
                change = draft.cost.total - plan.cost.total
                assert (change, draft.violations) == (
                    pytest.approx(offer.cost_change, abs=0.02),
                    (),
                )
    assert tried > 0


def test_a_trip_that_makes_its_bus_late_is_offered_to_the_others():
    times = {"a": ("08:00", "09:00"), "b": ("08:30", "09:30"), "c": ("10:00", "11:00")}
    trips = [trip(name, "A", start, "A", end) for name, (start, end) in times.items()]
    editor = Editor(problem_of(tiny_job(trips, minutes={("A", "D"): 5})))
    late, mended = edits(_1="ab", _2="c"), edits(_1="a", _2="bc")
    (offer,) = (each for each in offers_for(editor, late, "1", "b") if each.move == "trip")
    change = editor.result(mended).cost.total - editor.result(late).cost.total
    assert (offer.vehicle, offer.cost_change) == ("2", pytest.approx(change, abs=0.02))


def test_each_broken_rule_is_told_at_its_bus_and_trip():
    trips = [
        trip("a", "A", "08:00", "B", "08:30"),
        trip("b", "A", "08:35", "B", "09:00"),
        trip("c", "B", "09:02", "A", "09:30"),
        trip("d", "A", "12:00", "B", "12:30"),
    ]
    minutes = {("A", "B"): 12, ("A", "D"): 5, ("B", "D"): 20}
    problem = problem_of(tiny_job(trips, minutes=minutes, rules={"min_layover_minutes": 5}))
    found = Editor(problem).result(edits(_7="cba")).violations
    assert [(each.code, each.vehicle, each.trip) for each in found] == [
        ("overlap", "7", "b"),
        ("layover", "7", "c"),
        ("uncovered_trip", None, "d"),
    ]
    assert found[0].message == (
        "Bus 7 is 7 min late for line 1 at 08:35 from A: it arrives at B at 08:30 and then runs "
        "empty for 12 min."
    )


def test_messages_give_the_names_of_lines_places_and_types_in_place_of_their_ids():
    trips = [
        trip("a", "A", "08:00", "B", "08:30"),
        trip("b", "B", "08:35", "A", "09:00", line="2"),
    ]
    transfer = {"station": "B", "from_line": "1", "to_line": "2", "max_minutes": 6}
    retiming = {"max_shift_minutes": 0, "max_trip_shift_minutes": 5, "transfers": [transfer]}
    job = tiny_job(trips, retiming=retiming)
    job["timetable"]["lines"] = [{"id": "1", "name": "Red"}, {"id": "2", "name": "Blue"}]
    job["timetable"]["stations"] = [{"id": "A"}, {"id": "B", "name": "Market"}]
    job["fleet"]["depots"][0] |= {"name": "North yard", "capacity": 1}
    job["fleet"]["vehicle_types"][0] |= {"name": "Midibus", "available": 1}
    late = {"trip": "b", "delay_seconds": 180}
    found = Editor(problem_of(job)).result(edits(_1="a", _2=[late])).violations
    assert {each.code: each.message.split(": ")[1] for each in found} == {
        "depot_capacity": "2 of 1 at North yard.",
        "availability": "2 of 1 Midibus.",
        "transfer": "line Red to line Blue at Market.",
    }


def test_a_broken_lock_is_reported_and_the_bus_still_priced():
    problem = problem_of(alternating_job(locks={"blocks": ["x"]}))
    draft = Editor(problem).result(edits(_1="abcdef"))
    free = problem_of(alternating_job())
    assert [each.code for each in draft.violations] == ["lock"]
    assert draft.cost == result_of(free, "D a b c d e f D").cost


def test_blocks_read_back_after_a_spreadsheet_has_saved_them():
    trips = [
        trip("007", "A", "08:00", "A", "08:30"),
        trip("1234567890123456789", "A", "09:00", "A", "09:30"),
        trip("=é", "A", "25:10", "A", "25:40"),
    ]
    problem = problem_of(tiny_job(trips, minutes={("A", "D"): 5}))
    plan = result_of(problem, "D 007 1234567890123456789 D =é D")
    ids = {"007": "7", "1234567890123456789": "1,23457E+18"}

    def save(row):
        start = f"{int(row['start'][:2]) % 24}:{row['start'][3:5]}"
        row |= {name: f"{row[name]}.0" for name in ("vehicle", "sequence")}
        return row | {"trip": ids.get(row["trip"], row["trip"]), "start": start}

    again = checked(problem, rewritten(plan, save, delimiter=";"))
    assert (again.vehicles, again.violations) == (plan.vehicles, ())
    with pytest.raises(InputError, match="row 3, column trip: 'x' is not a trip"):
        checked(problem, b"vehicle,trip\n1,007\n1,x\n")


def test_an_edited_electric_bus_is_charged_again_and_the_others_keep_their_charges():
    problem = problem_of(shuttle_job())
    plan = solve(problem, SolveOptions(Limits(iterations=2000), cores=1))
    editor, first = Editor(problem, plan), plan.vehicles[0]
    assert editor.result(Edits()).cost == plan.cost
    *head, last = trips_of(first)
    draft = editor.result(edits(**{f"_{first.id}": head, "_new": [last]}))
    assert (draft.violations, draft.vehicles[1:-1]) == ((), plan.vehicles[1:])
    assert draft.vehicles[-1].charges


def test_duties_stay_follow_their_bus_and_can_be_edited():
    job = crews.crew_job([*crews.shuttle("x", 360, 4), *crews.shuttle("y", 370, 4)])
    problem, plan = crews.problem_of(job), crews.planned(job)
    editor = Editor(problem, plan)
    same = editor.result(Edits())
    assert (same.cost, same.duties, same.violations) == (plan.cost, plan.duties, ())
    first = plan.vehicles[0]
    *head, last = trips_of(first)
    split = editor.result(edits(**{f"_{first.id}": head, "_new": [last]}))
    assert [(each.code, each.vehicle) for each in split.violations] == [("drivers", "new")]
    stated = plan.duties[0].model_dump(mode="json", include={"id", "type", "depot", "pieces"})
    moved = editor.result(Edits(duties=[stated | {"pieces": []}, stated | {"id": "z"}]))
    assert (moved.cost, moved.duties[-1].id, moved.violations) == (plan.cost, "z", ())


def test_an_edited_electric_bus_that_would_run_short_makes_a_detour_to_charge():
    chargers = [{"at": "D", "kw": 50}, {"at": "C", "kw": 150}]
    problem = problem_of(shuttle_job(chargers=chargers))
    draft = Editor(problem).result(edits(_1=["out", "back"]))
    (bus,) = draft.vehicles
    assert (draft.violations, [charge.at for charge in bus.charges]) == ((), ["C", "D"])
    assert [step.destination for step in bus.activities] == list("ABCBAD")
    too_slow = problem_of(shuttle_job(chargers=[chargers[0], {"at": "C", "kw": 10}]))
    (found,) = Editor(too_slow).result(edits(_1=["out", "back"])).violations
    assert (found.vehicle, "battery" in found.message) == ("1", True)


def test_a_split_is_offered_at_what_it_costs():
    problem = problem_of(alternating_job())
    editor, whole = Editor(problem), edits(_1="abcdef")
    (offer,) = offers_for(editor, whole, "1", "d")
    change = editor.result(edits(_1="abc", _2="def")).cost.total - editor.result(whole).cost.total
    assert (offer.move, offer.cost_change) == ("split", pytest.approx(change, abs=0.02))


def test_todays_buses_are_named_by_their_blocks():
    found = Editor(problem_of(alternating_job())).todays_vehicles()
    assert {bus.id: "".join(trips_of(bus)) for bus in found} == {"x": "ace", "y": "bdf"}


def test_a_day_type_is_edited_and_the_period_summed_and_checked_again():
    period = periods.load(
        periods.feed(
            "w 1 week 07:00 08:00",
            "a 1 end 07:00 08:00",
            "b 1 end 09:00 10:00",
            "v 1 week 09:00 10:00",
            "u 1 week 11:00 12:00",
        )
    )
    plan = solve_day_or_period(period, EXACT)
    editors, sunday = Editors(period, plan), periods.day(10)
    split = editors.editor_on(sunday).result(edits(_1="a", _2="b"))
    week = editors.with_day(sunday, split).period
    extra = split.cost.total - plan.period.day_types[1].plan.cost.total
    assert (plan.period.vehicle_count, week.vehicle_count, week.bound) == (1, 2, None)
    assert week.cost.total == pytest.approx(plan.period.cost.total + 2 * extra)
    assert week.day_types[0].plan.vehicles == plan.vehicles
    broken = editors.with_day(sunday, editors.editor_on(sunday).result(edits(_1="a")))
    assert broken.warnings[0].message.startswith("On Saturday 2027-01-09: This plan breaks rules")
    with pytest.raises(InputError, match="no plan for 2027-01-11"):
        editors.editor_on(periods.day(11))


@pytest.mark.parametrize("seed", range(8))
def test_planning_again_on_an_optimal_base_keeps_every_id_and_trip(seed):
    rng = Random(seed)
    job = town_job(hours=2, model=rng.choice(["sv-ft", "sv-mt", "mv-mt", "mv-st"]))
    job["rules"] = {"min_layover_minutes": rng.randint(0, 9)}
    plan = solve(problem_of(job), EXACT)
    base = plan.model_dump(mode="json")
    for bus in base["vehicles"]:
        bus["id"] = f"old {bus['id']}"
    again = solve(problem_of(job | {"base": base}), EXACT)
    days = {f"old {bus.id}": trips_of(bus) for bus in plan.vehicles}
    assert {bus.id: trips_of(bus) for bus in again.vehicles} == days


def test_a_piece_is_offered_at_what_it_costs_and_two_that_meet_become_one():
    job = crews.crew_job(crews.shuttle("x", 360, 4))
    problem, plan = crews.problem_of(job), crews.planned(job)
    editor, (duty,), (bus,) = Editor(problem, plan), plan.duties, plan.vehicles
    stated = duty.model_dump(mode="json", include={"id", "type", "depot", "pieces"})
    (whole,), relief = stated["pieces"], bus.activities[2]
    first = whole | {"to": relief.destination, "end": str(relief.end)}
    second = whole | {"from": relief.destination, "start": str(relief.end)}
    assert editor.result(Edits(duties=[stated | {"pieces": [second, first]}])).duties == (duty,)
    half = stated | {"pieces": [first]}
    for others in [], [stated | {"id": "z", "pieces": [second]}]:
        draft = editor.result(Edits(duties=[half, *others]))
        offers = duty_offers_for(problem, draft, bus.id, relief.end)
        assert [offer.duty for offer in offers] == ([duty.id] if others else [duty.id, None])
        assert offers[0].cost_change == pytest.approx(plan.cost.total - draft.cost.total, abs=0.02)
