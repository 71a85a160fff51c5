"""Jobs for the rules for blocks: one to check on paper, and random mixes of the rules."""

from solver.problem.fields import Clock
from tests.strategies import MODELS, random_job, tiny_job, trip
from tests.towns import town_job

RULES = ("groups", "penalties", "locks", "bands", "trip_shifts", "line_shifts", "like_today")


def alternating_job(**fields):
    """Two lines take turns, two minutes apart. Today each has a bus, where one could run both."""
    trips = [
        trip(name, "A", f"{8 + n}:00", "A", f"{8 + n}:58", "12"[n % 2], block="xy"[n % 2])
        for n, name in enumerate("abcdef")
    ]
    return tiny_job(trips, minutes={("A", "D"): 20}, **fields)


def town_with_blocks(seed=0, lines=4, hours=6, **fields):
    """A town in which today's buses keep to their lines, with five minutes or more to turn."""
    job, last_trips = town_job(seed, lines, hours, **fields), {}
    for each in sorted(job["timetable"]["trips"], key=lambda each: each["departure"]):
        own = {name: last for name, last in last_trips.items() if last["line"] == each["line"]}
        leaves = Clock.parse(each["departure"]) - 300
        free = (
            n
            for n, t in own.items()
            if t["to"] == each["from"] and Clock.parse(t["arrival"]) <= leaves
        )
        each["block"] = next(free, f"{each['line']}-{len(own)}")
        last_trips[each["block"]] = each
    return job


def random_job_with_rules(rng, rules=None, models=MODELS):
    """A job with today's blocks and these of `RULES`, or a random few. Its locks may be invalid."""
    rules = [name for name in RULES if rng.random() < 0.4] if rules is None else rules
    moves = "trip_shifts" in rules or "line_shifts" in rules
    job = random_job(rng, models, max_trips=5 if moves else 7, zero_length=False, retiming=moves)
    trips = job["timetable"]["trips"]
    lines = sorted({each["line"] for each in trips})
    blocks = _give_blocks(rng, trips, least_gap=rng.choice([0, 600]))
    if "groups" in rules:
        cut = rng.randint(1, len(lines))
        job["rules"]["line_groups"] = [lines[:cut], *([line] for line in lines[cut:-1])]
    if "penalties" in rules:
        job["rules"] |= _penalties(rng)
    if "locks" in rules:
        job["locks"] = {"blocks": rng.choice(["all", blocks[:1], blocks[:1]])}
    if "bands" in rules:
        job["deadheads"] += _bands(rng, job["deadheads"], trips)
    if "like_today" in rules:
        job["rules"] |= {"like_today": True, "preferred_layover_minutes": rng.choice([3, 15])}
    if moves:
        job["retiming"] |= {
            "method": "milp",
            "max_shift_minutes": int("line_shifts" in rules),
            "line_max_shift_minutes": {},
            "max_trip_shift_minutes": rng.choice([1, 2]) * ("trip_shifts" in rules),
        }
    return job


def _give_blocks(rng, trips, least_gap):
    """Most blocks have one type. Their links may be too quick for the empty runs."""
    last_trips = {}
    for each in sorted(trips, key=lambda each: Clock.parse(each["departure"])):
        latest = Clock.parse(each["departure"]) - least_gap
        free = [name for name, last in last_trips.items() if Clock.parse(last["arrival"]) <= latest]
        name = rng.choice(free) if free and rng.random() < 0.8 else f"b{len(last_trips)}"
        if name in last_trips and rng.random() < 0.9:
            each["vehicle_type"] = last_trips[name].get("vehicle_type")
        each["block"], last_trips[name] = name, each
    return list(last_trips)


def _penalties(rng):
    prices = {
        "line_change_cost": rng.choice([3, 25, 400]),
        "pull_out_cost": rng.choice([2.5, 30]),
        "short_layover_cost_per_minute": rng.choice([0.5, 12]),
        "link_change_cost": rng.choice([4, 60]),
        "preferred_layover_minutes": rng.choice([2.5, 10, 40]),
    }
    return {name: value for name, value in prices.items() if rng.random() < 0.6}


def _bands(rng, deadheads, trips):
    """Slower and quicker runs, in bands that start or end close to a trip."""
    times = [Clock.parse(each[end]) for each in trips for end in ("departure", "arrival")]
    start = max(rng.choice(times) + rng.choice([-600, -60, 0, 60]), 0)
    band = {"start": str(Clock(start)), "end": str(Clock(start + rng.choice([300, 1200, 3600])))}
    return [
        run | band | {"minutes": run["minutes"] * rng.choice([0.4, 2, 3])}
        for run in deadheads
        if rng.random() < 0.6
    ]
