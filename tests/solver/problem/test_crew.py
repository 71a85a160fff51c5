"""Rules for duties are refused where they contradict themselves, and presets are whole."""

import pytest

from solver.problem.crew_presets import PRESETS
from tests.crews import crew_job, planned, problem_of, shuttle
from tests.input_files import faults_of

TRIPS = shuttle("1", 360, 12)


@pytest.mark.parametrize(
    ("kind", "crew", "pointer"),
    [
        ({"min_gap_minutes": 9, "max_gap_minutes": 8}, {}, "/duty_types/0/max_gap_minutes"),
        ({"earliest_start": "9:00", "latest_end": "8:00"}, {}, "/duty_types/0/latest_end"),
        ({"max_work_minutes": 20}, {"sign_on_minutes": 20}, "/duty_types/0/max_work_minutes"),
        ({"max_share_percent": 99}, {}, "/duty_types"),
        ({}, {"duty_types": []}, "/duty_types"),
        ({}, {"relief_points": [{"station": "Nowhere"}]}, "/relief_points/0/station"),
    ],
)
def test_rules_that_cannot_hold_are_refused_at_their_field(kind, crew, pointer):
    faults = faults_of(problem_of, crew_job(TRIPS, kind, **crew))
    assert [fault.pointer for fault in faults] == [f"/crew{pointer}"]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_gives_duties_and_says_what_it_leaves_out(preset):
    crew = {"preset": preset, "method": "sequential"}
    long_day = shuttle("1", 360, 6, minutes=110)
    job = crew_job(long_day) | {"crew": crew, "fleet": None, "deadheads": None}
    result = planned(job | {"limits": {"iterations": 1, "seconds": 600}})
    assert len(result.duties) >= 2
    assert any(PRESETS[preset].leaves_out in each.message for each in result.assumptions)
    assert result.vehicle_types[0].standing_cost_per_hour == 0
