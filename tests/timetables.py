"""Small timetables in JSON, for the tests of the plausibility check."""

from solver.io.load import read_inputs
from solver.problem.job import Job

# A, M and B lie on one meridian, 5 km apart. G lies 3.4 km east of A.
PLACES = {"A": (52, 5), "M": (52.045, 5), "B": (52.09, 5), "G": (52, 5.05)}


def trip(name, way="A B", times="07:00 07:20", **fields):
    (origin, destination), (departure, arrival) = way.split(), times.split()
    ends = {"from": origin, "to": destination, "departure": departure, "arrival": arrival}
    return {"id": name, "line": "1", **ends, **fields}


def job_of(*trips, places=PLACES, **fields):
    """A job that holds its timetable. With no `places`, it lists no stations."""
    stations = [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in places.items()]
    return Job.model_validate({"timetable": {"stations": stations, "trips": trips}, **fields})


def checked(*trips, **fields):
    return read_inputs(job_of(*trips, **fields), fetch=None)
