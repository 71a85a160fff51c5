"""The parameters of the annealing over blocks. A share is one of a round's moves."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

_FEW_LEGS = 240


@dataclass(frozen=True)
class PriceParameters:
    """The prices of broken rules, in units of the mean cost between two legs.

    That of shortage is for as many kWh as a mean leg uses.
    """

    first: float = 0.3
    """The price of shortage at the start of a round."""
    top: float = 30
    least: float = 1e-3
    climb_share: float = 0.4
    """The ceiling on that price climbs from `first` to `top` within this share."""
    step: float = 1.1
    """By this factor a price rises while its rule is broken, and falls while it is not."""
    closing_share: float = 0.8
    closing_step: float = 1.33
    """From that share on, prices rise by this factor and have no ceiling."""
    discount: float = 0.95
    discount_shares: tuple[float, float] = (0.6, 0.8)
    """Moves disregard what energy must cost above the lowest price for want of supply, up to that
    part of it, and between these shares less and less. Where cheap energy is scarce, one bus's loss
    is another's gain, which no single move can see."""


@dataclass(frozen=True)
class AnnealingParameters:
    """Temperatures and gains are in units of the mean cost between two legs."""

    prices: PriceParameters = field(default_factory=PriceParameters)
    first_moves_per_leg: int = 30
    growth: float = 3
    """How many times longer each round is than the last."""
    most_moves_per_pair: int = 200
    least_legs: int = 50
    """A full round has so many moves for each pair of legs, counting at least so many legs."""
    steps: int = 200
    """A round has so many steps. After each, the temperature falls and the prices adapt."""
    temperature: float = 0.1
    """The first temperature of a round that has 1000 moves for each leg."""
    length_exponent: float = 0.3
    """That temperature grows with this power of the round's length."""
    added_cost_temperature: float = 6
    most_temperature_factor: float = 64
    """A type's first temperature is at least so many times the cost that the range adds to each of
    its legs, up to that factor on the usual one."""
    reheat: float = 6
    """After rounds with nothing better, one starts up to so many times hotter."""
    cooling: float = 0.06
    """A round's last temperature over its first, where it is not reheated."""
    stall_steps: int = 12
    stall_ratio: float = 0.9
    """At the top price, a bus is added after so many steps with the shortage above this ratio."""
    rebooking_steps: int = 20
    rebooking_allowance: float = 3
    """After so many steps all charges are booked anew, unless that costs more than this."""
    exchange_share: float = 0.9
    """The share of moves that exchange legs between two buses."""
    descent_share: float = 0.97
    descent_exchange_share: float = 0.2
    """From that share on only better moves count. They mostly plan ways and charges anew, which
    merges charges."""
    least_gain: float = 0.01
    patience: int = 12
    """The search ends after so many rounds of full length with no such gain."""

    @classmethod
    def for_chain(cls, number: int, legs: int) -> Self:
        """With fewer legs the alternatives lie further apart, which takes a higher temperature.

        With many, every second chain's price of shortage climbs slowly. That suits a job which is
        tight in range, as a quick climb suits one which is tight in chargers.
        """
        temperature, price = np.clip([70 / legs, 600 / legs], [0.06, 0.3], [0.8, 6]).tolist()
        if legs <= _FEW_LEGS or number % 2 == 0:
            return cls(PriceParameters(first=price), temperature=temperature)
        return cls(
            PriceParameters(0.6 * price, 9 * price, climb_share=0.7), temperature=temperature
        )
