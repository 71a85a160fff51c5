"""Simulated annealing over blocks (Kirkpatrick, Gelatt and Vecchi, 1983), in rounds.

A plan may break the rules on its way. Each missing kWh and each overrun of a limit has a price,
which rises while the plan breaks that rule and falls while it does not (Cordeau, Laporte and
Mercier, 2001). Each round is longer and starts hotter than the last, so a sound plan exists early.

A bus is far easier to add than to save. So some rounds start again from the blocks without range
limits, and add a bus only when the shortage has stopped falling.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from solver import clock
from solver.charging.kernels.entries import anneal
from solver.charging.kernels.records import Network
from solver.charging.plan import Plan
from solver.charging.pool import Pool


@dataclass(frozen=True)
class AnnealingParameters:
    """Temperatures and prices are in units of the first plan's mean cost between two legs.

    A price of shortage is that of a mean leg's kWh. A share is one of a round's moves.
    """

    first_moves_per_leg: int = 30
    growth: float = 3
    """How many times longer each round is than the last."""
    most_moves_per_pair: int = 200
    """A full round has so many moves for each pair of legs, counting 50 legs at least."""
    steps: int = 200
    """Per round. After each, the temperature falls and the prices adapt."""
    heat: float = 0.1
    """The first temperature of a round of 1000 moves a leg."""
    heat_exponent: float = 0.3
    """How that temperature grows with the round's length."""
    mild_share: float = 0.2
    """With a pool, half the rounds get only this share of the heat."""
    reheat: float = 6
    """After rounds with nothing better, one starts up to so many times hotter."""
    cooling: float = 0.06
    """A round's last temperature over its first, where it is not reheated."""
    price_rise: float = 1.1
    price_fall: float = 1.1
    first_price: float = 0.3
    top_price: float = 30
    """The price of shortage may climb to this by `climb_share`, and beyond from `closing_share`."""
    climb_share: float = 0.4
    closing_share: float = 0.8
    stall_steps: int = 12
    """At the top price, a bus is added after so many steps in which the shortage did not fall."""
    exchange_share: float = 0.9
    patience: int = 12
    """The search ends after so many rounds of full length with nothing better."""

    @classmethod
    def for_legs(cls, count: int) -> Self:
        """With fewer legs the alternatives lie further apart, which takes more heat."""
        heat, price = np.clip([70 / count, 600 / count], [0.03, 0.3], [0.8, 6]).tolist()
        return cls(heat=heat, first_price=price)


_MOVES_AT_ONCE = 20_000
"""Between looks at the clock."""
_MOVES_BETWEEN_SAMPLES, _LEAST_POOLED_MOVES_PER_LEG = 4000, 700
_POOL_SHARE = 0.12
"""Of the time that is left, a round keeps this back for recombining."""
_REPACK_STEPS = 20
_SETTLING_SHARE, _SETTLING_EXCHANGE_SHARE = 0.97, 0.2
"""From this share of a round on, moves mostly plan ways and charges anew, which merges charges."""


class Record:
    """The cheapest sound plan that any chain has met, and perhaps a pool of buses. Thread-safe."""

    def __init__(self, pool: Pool | None) -> None:
        self.plan: Plan | None = None
        self.pool = pool
        self._lock = threading.Lock()

    @property
    def cost(self) -> float:
        """What a plan must stay under to be better."""
        return math.inf if self.plan is None else self.plan.cost - 1e-7

    def offer(self, plan: Plan) -> None:
        with self._lock:
            if plan.sound and plan.cost < self.cost:
                self.plan = plan.copy()


class Annealing:
    """One chain of moves. `plan` is its latest, which may break rules."""

    def __init__(
        self, net: Network, start: Plan, record: Record, parameters: AnnealingParameters, seed: int
    ) -> None:
        self.net, self.start, self.record, self.parameters = net, start, record, parameters
        self.plan, self.moves, self.temperature = start.copy(), 0, 0.0
        self._random, self._rounds, self._keeps_buses = np.random.default_rng(seed), seed, False
        buses = start.state.buses[start.buses_in_use]
        between = max(float(start.state.visits["least_cost"].mean()), 0)
        self._unit = max(between, 1e-4 * float(buses["least_cost"].mean()), 1e-6)
        self._kwh_unit = self._unit / max(float(net.service["kwh"].max(axis=0).mean()), 1e-3)
        self._highest_price = 1e3 * max(float(buses["least_cost"].max()), self._unit)

    def run(self, seconds_left: Callable[[], float], most_moves: int | None = None) -> bool:
        """Searches until no time or move is left, or further rounds stop helping: then True."""
        settings, legs = self.parameters, len(self.net.legs)
        length, idle, speed = settings.first_moves_per_leg * legs, 0, math.inf
        limit = math.inf if most_moves is None else self.moves + most_moves
        longest = settings.most_moves_per_pair * legs * max(legs, 50)
        self.record.offer(self.plan)
        while idle < settings.patience and seconds_left() > 0 and self.moves < limit:
            # With too little left for this round and the next, this one takes it all.
            left = limit - self.moves if most_moves is not None else speed * seconds_left()
            moves = min(left if left < length * (1 + settings.growth) else length, longest)
            heat = settings.heat * (moves / legs / 1000) ** settings.heat_exponent
            if self.record.pool and (self._rounds // 2) % 2:
                heat *= settings.mild_share
            before, began, counted = self.record.cost, clock.now(), self.moves
            # A fleet that is only just large enough takes more heat than the cost does.
            stuck = 1 if self._begin_round() and self._keeps_buses else idle / settings.patience * 2
            hottest = heat * self._unit * settings.reheat ** (stuck * self._random.random())
            temperatures = hottest, heat * self._unit * settings.cooling
            self._round(max(int(moves), 1), temperatures, seconds_left, most_moves is None)
            speed = (self.moves - counted) / max(clock.now() - began, 1e-6)
            if moves >= _LEAST_POOLED_MOVES_PER_LEG * legs:
                own = max(clock.now() - began, 1) * _POOL_SHARE * 3
                self._recombine(min(own if most_moves is None else math.inf, seconds_left()))
            same = self.record.cost >= before - 1e-2 * self._unit
            idle = idle + 1 if moves == longest and same else 0
            length = min(int(length * settings.growth), longest)
        return idle == settings.patience

    def settle(self, moves: int, seconds_left: Callable[[], float]) -> None:
        """Descends from the record, if there is one."""
        if self.record.plan is not None:
            self.plan, self.temperature = self.record.plan.copy(), 0.0
            totals = self.plan.totals
            totals["shortage_price"] = totals["overrun_price"] = self._highest_price
            self._step(moves, _SETTLING_EXCHANGE_SHARE, seconds_left)

    def _recombine(self, seconds: float) -> None:
        pool, best = self.record.pool, self.record.plan
        if pool and best and 0 < seconds < math.inf and (plan := pool.recombined(best, seconds)):
            self.record.offer(plan)

    def _begin_round(self) -> bool:
        """Tells whether it starts again with the fewest buses. Chains take turns at that."""
        best, self._rounds = self.record.plan, self._rounds + 1
        again = best is not None and len(best.buses_in_use) > len(self.start.buses_in_use)
        again &= self._rounds % 2 == 1
        self.plan = (self.start if again else best or self.plan).copy()
        totals = self.plan.totals
        totals["shortage_price"] = self.parameters.first_price * self._kwh_unit
        totals["overrun_price"], totals["granted_buses"] = self._unit, 0
        return again

    def _round(
        self,
        moves: int,
        temperatures: tuple[float, float],
        seconds_left: Callable[[], float],
        by_clock: bool,
    ) -> None:
        settings, seconds = self.parameters, seconds_left()
        hottest, coldest = temperatures
        share, step, lowest, stalled = 0.0, 0, math.inf, 0
        while share < 1 and seconds_left() > 0:
            settling = share > _SETTLING_SHARE and self.plan.sound
            if step % _REPACK_STEPS == 0 or (settling and self.temperature):
                self._repack()
            self.temperature = 0.0 if settling else hottest * (coldest / hottest) ** share
            exchanges = _SETTLING_EXCHANGE_SHARE if settling else settings.exchange_share
            self._step(-(-moves // settings.steps), exchanges, seconds_left)
            at_top, shortage = self._adapt_prices(share), self.plan.shortage
            falls = shortage < 0.9 * lowest or not (shortage and at_top)
            lowest, stalled = (shortage or math.inf, 0) if falls else (lowest, stalled + 1)
            if stalled >= settings.stall_steps:
                self._grant_bus()
                stalled = 0
            share, step = share + 1 / settings.steps, step + 1
            if by_clock:
                kept_back = _POOL_SHARE if self.record.pool else 0.01
                share = max(share, (1 - seconds_left() / seconds) / (1 - kept_back))

    def _grant_bus(self) -> None:
        """A round tries to stay one bus below the record."""
        best, self._keeps_buses = self.record.plan, True
        fewer = best is None or len(self.plan.buses_in_use) + 1 < len(best.buses_in_use)
        self.plan.totals["granted_buses"] = fewer

    def _step(self, moves: int, exchange_share: float, seconds_left: Callable[[], float]) -> None:
        plan, pool = self.plan, self.record.pool
        plan.totals["keeps_buses"] = self._keeps_buses
        at_once = _MOVES_BETWEEN_SAMPLES if pool else _MOVES_AT_ONCE
        while moves > 0 and seconds_left() > 0:
            count, seed = min(moves, at_once), int(self._random.integers(2**31))
            settings = count, self.temperature, exchange_share, self.record.cost, seed
            done = anneal(self.net, plan.supply, plan.state, *settings)
            moves, self.moves = moves - done, self.moves + done
            self.record.offer(plan)
            if pool:
                pool.add(plan)

    def _repack(self) -> None:
        """Moves leave the nights in ever smaller pieces, so they are booked anew."""
        packed = self.plan.repacked(self.net)
        if packed.shortage <= self.plan.shortage + 1e-6:
            self.plan = packed

    def _adapt_prices(self, share: float) -> bool:
        """Tells whether the price of shortage is as high as the round lets it be."""
        settings, totals = self.parameters, self.plan.totals
        climbed = min(share / settings.climb_share, 1)
        ceiling = settings.first_price * (settings.top_price / settings.first_price) ** climbed
        rise, ceiling = settings.price_rise, ceiling * self._kwh_unit
        if share > settings.closing_share:
            rise, ceiling = rise**3, self._highest_price
        for price, broken, highest in (
            ("shortage_price", "short_buses", ceiling),
            ("overrun_price", "overrun", self._highest_price),
        ):
            changed = totals[price] * (rise if totals[broken] else 1 / settings.price_fall)
            totals[price] = min(max(changed, 1e-3 * self._kwh_unit), highest)
        return bool(totals["shortage_price"] >= settings.top_price * self._kwh_unit * 0.999)
