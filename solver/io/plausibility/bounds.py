"""The bounds of the possible, which all checks share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

MAX_SPEED_KMH = 130
"""No bus keeps this up from end to end, even on a motorway."""
ROUNDING_SECONDS = 30
"""Times are often published in whole minutes, so a run may last this much longer than stated."""
HEADLINE_SHARE = 0.02
"""A fault that adds or loses this share of the trips is worth more than most plans save."""


def reach_km(seconds: ArrayLike) -> NDArray[np.float64]:
    """The farthest that a bus gets in a published time: about a kilometre in no time."""
    return MAX_SPEED_KMH * (np.asarray(seconds, dtype=np.float64) + ROUNDING_SECONDS) / 3600
