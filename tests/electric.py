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
