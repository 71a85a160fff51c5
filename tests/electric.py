"""A small electric job that can be checked on paper, and electric buses written out by hand."""

from solver.problem.fields import Clock
from solver.schedule.charges import Charge
from tests.strategies import bus, trip

BATTERY = {"kwh": 100, "reserve_kwh": 10, "kwh_per_km": 1}


def shuttle_job(battery=None, chargers=None, rules=None, **fleet):
    """Two trips of 50 km, from A to B and back, with half an hour at B between them.

    The depot D is 5 km from A and from B. The station C is 2 km from B and has no trips.
    """
    legs = [("D", "A", 10, 5), ("D", "B", 10, 5), ("B", "C", 4, 2)]
    runs = [
        {"from": origin, "to": destination, "minutes": minutes, "km": km}
        for one, other, minutes, km in legs
        for origin, destination in ((one, other), (other, one))
    ]
    kind = bus("e", fixed_cost=200, cost_per_hour=60, waiting_cost_per_hour=30)
    return {
        "timetable": {
            "stations": [{"id": name} for name in "ABC"],
            "trips": [
                trip("out", "A", "08:00", "B", "09:00", km=50),
                trip("back", "B", "09:30", "A", "10:30", km=50),
            ],
        },
        "fleet": {
            "vehicle_types": [kind | {"battery": BATTERY | (battery or {})}],
            "depots": [{"id": "D"}],
            "chargers": chargers or [{"at": "D", "kw": 50}, {"at": "B", "kw": 60}],
            **fleet,
        },
        "deadheads": runs,
        "rules": {"min_depot_stay_minutes": 60} | (rules or {}),
    }


def charged(vehicle, *charges, kwh=100):
    """The vehicle with charges (place, start, end, kWh), at a use of 1 kWh a kilometre."""
    made = tuple(
        Charge(at=at, start=Clock.parse(start), end=Clock.parse(end), kwh=amount)
        for at, start, end, amount in charges
    )
    activities = []
    for activity in vehicle.activities:
        kwh -= activity.km
        left = kwh + sum(charge.kwh for charge in made if charge.start < activity.start)
        activities.append(activity.model_copy(update={"kwh_left": left}))
    return vehicle.model_copy(update={"activities": tuple(activities), "charges": made})


def electrified(rng, job):
    """A random job with tight batteries on most of its types, and random chargers and prices."""
    fleet, stations = job["fleet"], [each["id"] for each in job["timetable"]["stations"]]
    for each in job["timetable"]["trips"]:
        each |= {"km": rng.randint(1, 25)} | (
            {"kwh": rng.randint(0, 30)} if rng.random() < 0.1 else {}
        )
    for kind in [
        fleet["vehicle_types"][0],
        *(k for k in fleet["vehicle_types"] if rng.random() < 0.6),
    ]:
        kwh = rng.choice([60, 80, 150])
        taper = [{"above_kwh": 0.7 * kwh, "max_kw": rng.choice([20, 70])}] * rng.randint(0, 1)
        use = {"kwh_per_km": rng.choice([0.7, 1.3]), "kwh_per_hour": rng.choice([0, 5])}
        kind["battery"] = {"kwh": kwh, "reserve_kwh": rng.choice([0, 7]), "taper": taper, **use}
    places = [depot["id"] for depot in fleet["depots"]] + rng.sample(stations, rng.randint(0, 2))
    fleet["chargers"] = [
        {
            "at": place,
            "kw": rng.choice([11, 50, 300]),
            "points": rng.choice([None, 1, 2]),
            "grid_kw": rng.choice([None, None, 70]),
            "setup_minutes": rng.choice([0, 1.5]),
        }
        for place in dict.fromkeys(places)
    ]
    hours = rng.sample(range(24), rng.randint(0, 3))
    fleet["energy_prices"] = [{"from": f"{h}:00", "per_kwh": rng.randint(0, 5) / 10} for h in hours]
    job["rules"] = job.get("rules", {}) | {"charge_at_day_ends": rng.random() < 0.3}
    return job
