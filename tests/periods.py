"""A feed of two weeks that can be checked on paper, and periods of it.

Every trip is a round from Ash, where the depot is. Line 1 is back at 08:03 on weekdays, three
minutes late for line 2. At the weekend line 2 is back at 08:03, three minutes late for line 1.
"""

import datetime

from solver.io.period import load_day_or_period
from solver.io.source import Source
from solver.period.search import solve_day_or_period
from solver.problem.job import Job
from solver.progress import SolveOptions
from tests.input_files import zipped

WEEK = "2027-01-04..2027-01-10"
FLEET = {
    "vehicle_types": [{"id": "bus", "capacity": 50, "fixed_cost": 200, "cost_per_hour": 60}],
    "depots": [{"id": "A"}],
}
TRIPS = (
    "w1 1 week 07:00 08:03",
    "w2 2 week 08:00 09:00",
    "e2 2 end 07:00 08:03",
    "e1 1 end 08:00 09:00",
)
_WEEKS = {"week": "1,1,1,1,1,0,0", "end": "0,0,0,0,0,1,1", "sat": "0,0,0,0,0,1,0"}
_WEEKS |= {"sun": "0,0,0,0,0,0,1", "all": "1,1,1,1,1,1,1"}


def day(number):
    """The 4th is a Monday."""
    return datetime.date(2027, 1, number)


def feed(*trips):
    """A trip is its id, line, service, start, end and perhaps its stop. Each is a block."""
    rows = [(*trip.split(), "A")[:6] for trip in trips or TRIPS]
    weekdays = "monday,tuesday,wednesday,thursday,friday,saturday,sunday"
    return zipped(
        {
            "agency.txt": "agency_id,agency_name,agency_url,agency_timezone\n"
            "a,Buses,https://example.org,Europe/Amsterdam\n",
            "calendar.txt": f"service_id,{weekdays},start_date,end_date\n"
            + "".join(f"{name},{days},20270104,20270117\n" for name, days in _WEEKS.items()),
            "routes.txt": "route_id,agency_id,route_short_name,route_type\n"
            + "".join(f"{line},a,{line},3\n" for line in sorted({row[1] for row in rows})),
            "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\n"
            "A,Ash,52.0,5.0\nM,Mill,52.0,5.1\nB,Birch,52.0,5.2\n",
            "trips.txt": "route_id,service_id,trip_id,block_id\n"
            + "".join(f"{line},{service},{trip},{trip}\n" for trip, line, service, *_ in rows),
            "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
            + "".join(
                f"{trip},{start}:00,{start}:00,{stop},1\n{trip},,,M,2\n"
                f"{trip},{end}:00,{end}:00,{stop},3\n"
                for trip, _, _, start, end, stop in rows
            ),
        }
    )


def job_of(**fields):
    return Job.model_validate({"timetable": "feed", "dates": WEEK, "fleet": FLEET, **fields})


def load(data=None, **fields):
    source = Source("feed", data or feed())
    return load_day_or_period(job_of(**fields), lambda *_: source)


def plan(data=None, start=None, on_progress=None, should_stop=None, **fields):
    options = SolveOptions(job_of(**fields).limits, start, cores=1)
    return solve_day_or_period(load(data, **fields), options, on_progress, should_stop)


def retimed(**settings):
    limits = {"iterations": 300, "seconds": 1000}
    return {"retiming": {"max_shift_minutes": 3, **settings}, "limits": limits}
