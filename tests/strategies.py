"""Small jobs as JSON: a builder for cases that one can check on paper, and random ones."""

from itertools import permutations

from hypothesis import strategies as st

from solver.problem.build import build_problem
from solver.problem.fields import Clock
from solver.problem.job import Inputs, Job

MODELS = ("sv-ft", "sv-mt", "mv-mt", "mv-st")


def problem_of(job):
    """The problem of a job whose inputs are all inline."""
    job = Job.model_validate(job)
    counts, deadheads = job.passenger_counts or (), job.deadheads or ()
    inputs = Inputs(
        job.timetable, job.date, counts, job.fleet, deadheads, base=job.base, crew=job.crew
    )
    return build_problem(job, inputs)


def trip(name, origin, departure, destination, arrival, line="1", **fields):
    times = {"departure": departure, "arrival": arrival}
    return {"id": name, "line": line, "from": origin, "to": destination, **times, **fields}


def bus(name="bus", capacity=50, fixed_cost=100, **fields):
    """Moving costs 1 a minute, and standing half of that."""
    prices = {"fixed_cost": fixed_cost, "cost_per_hour": 60, "waiting_cost_per_hour": 30}
    return {"id": name, "capacity": capacity, **prices, **fields}


def tiny_job(trips, types=None, depots=None, minutes=None, timetable=None, **fields):
    """A job with one `bus()` and the depot D, unless others are given.

    Every empty run takes 10 minutes, but those in `minutes`: {("A", "B"): 5} sets both directions,
    and None leaves the pair out.
    """
    depots = depots or [{"id": "D"}]
    stations = dict.fromkeys(each[end] for each in trips for end in ("from", "to"))
    special = {frozenset(pair): time for pair, time in (minutes or {}).items()}
    deadheads = [
        {"from": origin, "to": destination, "minutes": time}
        for origin, destination in permutations(stations | {d["id"]: None for d in depots}, 2)
        if (time := special.get(frozenset((origin, destination)), 10)) is not None
    ]
    return {
        "timetable": {"trips": trips, **(timetable or {})},
        "fleet": {"vehicle_types": types or [bus()], "depots": depots},
        "deadheads": deadheads,
        "limits": {"gap": 0},
        **fields,
    }


def _sometimes(rng, chance, **fields):
    """Each of the fields with this chance."""
    return {name: value for name, value in fields.items() if rng.random() < chance}


def _some(rng, items):
    return rng.sample(items, rng.randint(1, len(items)))


def _trips(rng, count, stations, lines, types, zero_length):
    first, step = rng.choice([0, 6 * 3600, 23 * 3600]), rng.choice([30, 60, 300, 600])
    trips = []
    for number in range(count):
        start = first + step * rng.randint(0, 7200 // step)
        origin, destination = rng.choice(stations), rng.choice(stations)
        if trips and rng.random() < 0.4:
            earlier = rng.choice(trips)
            origin, start = earlier["to"], Clock.parse(earlier["arrival"]) + rng.choice([0, 0, 180])
        minutes = 0 if zero_length and rng.random() < 0.25 else rng.choice([5, 10, 20, 35])
        fields = _sometimes(
            rng,
            0.8,
            km=rng.randint(0, 20),
            passengers=rng.choice([0, 5, 20, 21, 45, 60, 85]),
            vehicle_type=rng.choice(types),
        )
        middle = str(Clock(start + minutes * 30))
        call = {"station": rng.choice(stations), "arrival": middle, "departure": middle}
        fields |= _sometimes(rng, 0.3, calls=[call])
        leaves, arrives = str(Clock(start)), str(Clock(start + minutes * 60))
        line = lines[number] if number < len(lines) else rng.choice(lines)
        trips.append(trip(f"t{number}", origin, leaves, destination, arrives, line, **fields))
    return trips


def _vehicle_type(rng, name, lines, limits):
    capacity = rng.choice([20, 30, 50, 90])
    prices = {
        "fixed_cost": rng.choice([0, 40, 100]) + capacity,
        "cost_per_hour": rng.choice([36, 60]),
    }
    return {
        "id": name,
        "capacity": capacity,
        **prices,
        **_sometimes(rng, 0.6, waiting_cost_per_hour=rng.choice([0, 18, 30, 90])),
        **_sometimes(rng, 0.4, cost_per_km=rng.choice([0.25, 2])),
        **_sometimes(rng, 0.15, only_lines=_some(rng, lines), except_lines=_some(rng, lines)),
        **_sometimes(rng, 0.25 * limits, available=rng.randint(0, 4)),
    }


def _deadheads(rng, places, zero_length):
    """Unrelated times and lengths, so that some direct runs are slow; some pairs are missing."""
    times = [3, 5, 7.5, 10, 15, 60, *([0] if zero_length else [])]
    missing = rng.choice([0, 0, 0.25])
    return [
        {"from": origin, "to": destination, "minutes": rng.choice(times), "km": rng.randint(0, 12)}
        for origin, destination in permutations(places, 2)
        if rng.random() >= missing
    ]


def _rules(rng, trips, stations, lines):
    rules = _sometimes(
        rng,
        0.25,
        min_layover_minutes=rng.choice([2, 5, 12.5]),
        station_layover_minutes={rng.choice(stations): rng.choice([0, 8])},
        layover_percent=rng.choice([10, 33]),
        min_depot_stay_minutes=rng.choice([3, 30]),
        depot_return="home",
        max_vehicles_per_trip=rng.choice([2, 4]),
        passenger_buffer_percent=10,
        max_split_headway_minutes=rng.choice([0, 15]),
        line_split_headway_minutes={rng.choice(lines): rng.choice([0, 7])},
    )
    ordered = sorted(trips, key=lambda each: Clock.parse(each["departure"]))
    pairs = [
        [before["id"], after["id"]]
        for position, before in enumerate(ordered)
        for after in ordered[position + 1 :]
        if Clock.parse(before["arrival"]) <= Clock.parse(after["departure"])
    ]
    # As in-seat transfers, pairs that clash or cannot be driven are dropped, not refused.
    through = rng.sample(pairs, min(len(pairs), rng.choice([0, 0, 1, 3])))
    return rules | {"in_seat_transfers": True}, through


def _retiming(rng, stations, lines):
    window = {"min_minutes": rng.choice([0, 2]), "max_minutes": rng.choice([3, 10])}
    transfers = [
        {"station": station, "from_line": feeder, "to_line": other, **window}
        for station in stations
        for feeder, other in permutations(lines, 2)
        if rng.random() < 0.3
    ]
    return {
        "max_shift_minutes": 1 if len(lines) > 2 else 2,
        **_sometimes(rng, 0.5, transfers=transfers, fixed_lines=lines[:1]),
        **_sometimes(
            rng,
            0.2,
            line_max_shift_minutes={rng.choice(lines): rng.choice([0, 3])},
            tied_lines=[lines[-2:]] if len(lines) > 1 else [],
            hub_connections={**window, "min_lines": 2},
        ),
    }


def random_job(rng, models=MODELS, max_trips=7, zero_length=True, limits=True, retiming=False):
    """A valid job, which may have no schedule. `limits` are those on depots and vehicles."""
    count = rng.randint(min(3, max_trips), max_trips)
    stations = ["A", "B", "C", "E"][: rng.randint(2, 4)]
    lines = ["1", "2", "3"][: min(count, rng.randint(1 + retiming, 3))]
    types = ["X", "Y", "Z"][: rng.randint(1, 3)]
    trips = _trips(rng, count, stations, lines, types, zero_length)
    depots = [
        {
            "id": name,
            **_sometimes(rng, 0.25 * limits, capacity=rng.randint(1, 4)),
            **_sometimes(rng, 0.15 * limits, vehicle_types=_some(rng, types)),
        }
        for name in rng.sample(["North", "South", "A"], rng.randint(1, 3))
    ]
    rules, through = _rules(rng, trips, stations, lines)
    timetable = {"stations": [{"id": name} for name in stations], "trips": trips}
    places = dict.fromkeys([*stations, *(depot["id"] for depot in depots)])
    job = {
        "timetable": timetable | {"in_seat_transfers": through},
        "fleet": {
            "vehicle_types": [_vehicle_type(rng, name, lines, limits) for name in types],
            "depots": depots,
        },
        "deadheads": _deadheads(rng, places, zero_length),
        "model": rng.choice(models),
        "rules": rules,
        "decomposition": rng.choice(["fewest_line_changes", "fifo", "lifo"]),
        "limits": {"gap": 0},
    }
    if retiming:
        job["retiming"] = _retiming(rng, stations, lines)
        timed = {"from_station": rng.choice(stations), "to_station": rng.choice(stations)}
        timed["min_minutes"] = 2 * (len(stations) % 2)
        job["timetable"] |= _sometimes(rng, 0.3, timed_transfers=[timed])
    return job


def jobs(**settings):
    """A hypothesis strategy of `random_job`s with these settings."""
    return st.randoms(use_true_random=True).map(lambda rng: random_job(rng, **settings))
