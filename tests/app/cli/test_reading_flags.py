"""Reading options on the command line."""

from app.cli.job_file import reading_with_flags
from solver.problem.reading import Reading


def test_a_list_is_parted_by_commas():
    reading = reading_with_flags(Reading(), {"reading": ["days=School holidays,Sat", "lines=1"]})
    assert (reading.days, reading.lines) == (("School holidays", "Sat"), ("1",))
