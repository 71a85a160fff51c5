"""Empty runs in the catalogue that no bus can drive in the time given."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from solver.io.findings import Findings
from solver.io.plausibility.bounds import MAX_SPEED_KMH, reach_km
from solver.io.plausibility.evidence import Evidence
from solver.problem.geography import straight_km
from solver.problem.job import Inputs


def check_catalogue(evidence: Evidence, findings: Findings) -> Inputs | None:
    """Routers write 0 where they find no route, and a plan would use such runs above all."""
    runs = evidence.inputs.deadheads
    if not runs:
        return None
    origins, destinations = [run.origin for run in runs], [run.destination for run in runs]
    straight = straight_km(evidence.locate(origins), evidence.locate(destinations))
    stated = np.array([run.km or None for run in runs], dtype=np.float64)
    km, seconds = np.fmax(stated, straight), np.array([run.minutes * 60 for run in runs])
    too_fast, instant = km > reach_km(seconds), seconds == 0

    def described(marked: NDArray[np.bool_]) -> Iterator[str]:
        for at in np.flatnonzero(marked).tolist():
            length = "" if np.isnan(km[at]) else f" ({km[at]:,.1f} km in {runs[at].minutes:g} min)"
            yield f"{origins[at]} to {destinations[at]}{length}"

    findings.warnings.add_any(
        "impossible_deadhead_speed",
        f"These deadheads would be driven at over {MAX_SPEED_KMH} km/h, so the plan may count on "
        "a bus that is not there yet. Correct their minutes, or their km or coordinates",
        described(too_fast & ~instant),
        headline=True,
    )
    unmeasured = instant & np.isnan(km)
    place, stations = evidence.names.place, evidence.names.stations
    for at in np.flatnonzero(unmeasured).tolist():
        unmeasured[at] = len({place(origins[at]), place(destinations[at])} & stations.keys()) == 2
    findings.warnings.add_any(
        "instant_deadheads",
        "These deadheads take 0 minutes, so the plan moves buses between their stations in no "
        "time. If 0 stands for no route, leave them blank",
        described(unmeasured),
    )
    findings.warnings.add_any(
        "dropped_deadheads",
        "These deadheads take 0 minutes between places that lie apart, as routers write where "
        "they find no route. They are treated as missing. To use them, give their real times",
        described(dropped := too_fast & instant),
    )
    if not dropped.any():
        return None
    return replace(evidence.inputs, deadheads=tuple(compress(runs, ~dropped)))
