"""A plan for much less than the day's timetable."""

from solver.io.findings import Findings
from solver.io.plausibility.bounds import HEADLINE_SHARE
from solver.io.plausibility.evidence import Evidence


def note_left_out_share(evidence: Evidence, findings: Findings) -> None:
    """The reader's own warnings name the trips and the causes."""
    missing = evidence.day.left_out
    total = missing + len(evidence.trips)
    if missing >= HEADLINE_SHARE * total:
        message = (
            f"{missing:,} of {total:,} trips cannot be planned and are left out, so the plan has "
            "too few buses and costs too little. The other warnings name them and what to correct"
        )
        findings.warnings.add("trips_left_out", message, headline=True)
