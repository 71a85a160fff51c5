"""Simulated annealing over blocks (Kirkpatrick, Gelatt and Vecchi, 1983), in rounds.

A plan may break the rules on its way. Each missing kWh and each overrun of a limit has a price,
which rises while the plan breaks that rule and falls while it does not (Cordeau, Laporte and
Mercier, 2001). Each round is longer and starts hotter than the last, so a feasible plan exists
early.

A bus is far easier to add than to save. So some rounds start again from the blocks without range
limits, and add a bus only when the shortage has stopped falling.
"""

import math
import threading
from collections.abc import Callable

import numpy as np

from solver import clock
from solver.charging.kernels.entries import anneal
from solver.charging.kernels.records import Network
from solver.charging.parameters import AnnealingParameters
from solver.charging.plan import Plan

_MOVES_AT_ONCE = 20_000
"""The moves between two looks at the clock."""

SecondsLeft = Callable[[], float]


class Incumbent:
    """The cheapest feasible plan that any chain has met. Thread-safe."""

    def __init__(self) -> None:
        self.plan: Plan | None = None
        self._lock = threading.Lock()

    @property
    def cost(self) -> float:
        """What a plan must stay under to be better."""
        return math.inf if self.plan is None else self.plan.cost - 1e-7

    def offer(self, plan: Plan) -> None:
        with self._lock:
            if plan.feasible and plan.cost < self.cost:
                self.plan = plan.copy()


class Annealing:
    """One chain of moves. `plan` is its latest, which may break rules."""

    def __init__(
        self, net: Network, start: Plan, best: Incumbent, parameters: AnnealingParameters, seed: int
    ) -> None:
        self.net, self.start, self.best, self.parameters = net, start, best, parameters
        self.plan, self.moves, self.temperature = start.copy(), 0, 0.0
        self._random, self._rounds, self._keeps_buses = np.random.default_rng(seed), seed, False
        self._unit = start.mean_link_cost
        self._kwh_unit = self._unit / max(float(net.service["kwh"].max(axis=0).mean()), 1e-3)
        self._highest_price = 1e3 * max(start.highest_bus_cost, self._unit)

    def run(self, seconds_left: SecondsLeft, most_moves: int | None = None) -> bool:
        """Searches while time and moves are left. Tells whether it ended by converging."""
        settings, legs = self.parameters, len(self.net.legs)
        length, idle, speed = settings.first_moves_per_leg * legs, 0, math.inf
        limit = math.inf if most_moves is None else self.moves + most_moves
        longest = settings.most_moves_per_pair * legs * max(legs, settings.least_legs)
        self.best.offer(self.plan)
        while idle < settings.patience and seconds_left() > 0 and self.moves < limit:
            # With too little left for this round and the next, this one takes it all.
            left = limit - self.moves if most_moves is not None else speed * seconds_left()
            moves = min(left if left < length * (1 + settings.growth) else length, longest)
            before, began, counted = self.best.cost, clock.now(), self.moves
            # Fitting into a fleet that is only just large enough needs a higher temperature.
            stuck = 1 if self._begin_round() and self._keeps_buses else idle / settings.patience * 2
            temperatures = self._temperatures(moves, stuck)
            self._round(max(int(moves), 1), temperatures, seconds_left, most_moves is None)
            speed = (self.moves - counted) / max(clock.now() - began, 1e-6)
            same = self.best.cost >= before - settings.least_gain * self._unit
            idle = idle + 1 if moves == longest and same else 0
            length = min(int(length * settings.growth), longest)
        return idle == settings.patience

    def repair(self, plan: Plan, moves: int, seconds_left: SecondsLeft) -> None:
        """A cold round from a plan of another method, which may break rules."""
        self.best.offer(plan)
        self.plan, cold = plan, self.parameters.temperature * self.parameters.cooling * self._unit
        self._reset_prices(self.parameters.prices.top)
        self._round(moves, (cold, cold), seconds_left, by_clock=False)

    def descend(self, moves: int, seconds_left: SecondsLeft) -> None:
        """Takes only better moves from the best plan, if there is one."""
        if self.best.plan is not None:
            self.plan, self.temperature = self.best.plan.copy(), 0.0
            totals = self.plan.totals
            totals["shortage_price"] = totals["overrun_price"] = self._highest_price
            totals["premium_discount"] = 0
            self._step(moves, self.parameters.descent_exchange_share, seconds_left)

    def _begin_round(self) -> bool:
        """Chooses the round's plan, and tells whether it restarts from the fewest buses.

        Chains take turns at restarting.
        """
        best, self._rounds = self.best.plan, self._rounds + 1
        restarts = best is not None and len(best.buses_in_use) > len(self.start.buses_in_use)
        restarts &= self._rounds % 2 == 1
        self.plan = (self.start if restarts else best or self.plan).copy()
        self._reset_prices(self.parameters.prices.first)
        return restarts

    def _reset_prices(self, of_shortage: float) -> None:
        totals = self.plan.totals
        totals["shortage_price"] = of_shortage * self._kwh_unit
        totals["overrun_price"], totals["granted_buses"] = self._unit, 0

    def _temperatures(self, moves: float, stuck: float) -> tuple[float, float]:
        """A round's first and last temperature. It also sets how much hotter each leg's moves are.

        Where the range costs much, good plans lie far apart. So the legs of each type get a
        temperature in proportion to what the range has added to their cost.
        """
        settings, start = self.parameters, self.start
        by_length = (moves / len(self.net.legs) / 1000) ** settings.length_exponent
        usual = settings.temperature * self._unit * by_length
        reheated = usual * settings.reheat ** (stuck * self._random.random())
        kind = start.state.buses["kind"][start.state.visits["bus"]]
        added = (self.best.plan or start).cost_by_leg - start.cost_by_leg
        mean = np.bincount(kind, added)[kind] / np.bincount(kind)[kind]
        factor = settings.added_cost_temperature * mean * min(by_length, 1) / reheated
        factor = np.clip(factor, 1, settings.most_temperature_factor)
        self.plan.weigh_legs(factor)
        return reheated * factor.min(), usual * settings.cooling * factor.min() ** 0.5

    def _round(
        self,
        moves: int,
        temperatures: tuple[float, float],
        seconds_left: SecondsLeft,
        by_clock: bool,
    ) -> None:
        settings, seconds = self.parameters, seconds_left()
        hottest, coldest = temperatures
        scarce = (self.best.plan or self.plan).unavoidable_premium_share * (hottest > coldest)
        discount = min(scarce, settings.prices.discount), 0
        share, step, lowest, stalled = 0.0, 0, math.inf, 0
        while share < 1 and seconds_left() > 0:
            descends = share > settings.descent_share and self.plan.feasible
            if step % settings.rebooking_steps == 0 or (descends and self.temperature):
                self._rebook()
            self.temperature = 0.0 if descends else hottest * (coldest / hottest) ** share
            exchanges = settings.descent_exchange_share if descends else settings.exchange_share
            self.plan.totals["premium_discount"] = np.interp(
                share, settings.prices.discount_shares, discount
            )
            self._step(-(-moves // settings.steps), exchanges, seconds_left)
            at_top, shortage = self._adapt_prices(share), self.plan.shortage
            falls = shortage < settings.stall_ratio * lowest or not (shortage and at_top)
            lowest, stalled = (shortage or math.inf, 0) if falls else (lowest, stalled + 1)
            if stalled >= settings.stall_steps:
                self._grant_bus()
                stalled = 0
            share, step = share + 1 / settings.steps, step + 1
            if by_clock:
                share = max(share, (1 - seconds_left() / seconds) / (1 - 2 / settings.steps))

    def _grant_bus(self) -> None:
        """Lets the moves add a bus for free, if the plan then still has fewer than the best."""
        best, self._keeps_buses = self.best.plan, True
        fewer = best is None or len(self.plan.buses_in_use) + 1 < len(best.buses_in_use)
        self.plan.totals["granted_buses"] = fewer

    def _step(self, moves: int, exchange_share: float, seconds_left: SecondsLeft) -> None:
        plan = self.plan
        plan.totals["keeps_buses"] = self._keeps_buses
        while moves > 0 and seconds_left() > 0:
            count, seed = min(moves, _MOVES_AT_ONCE), int(self._random.integers(2**31))
            settings = count, self.temperature, exchange_share, self.best.cost, seed
            done = anneal(self.net, plan.supply, plan.state, *settings)
            moves, self.moves = moves - done, self.moves + done
            self.best.offer(plan)

    def _rebook(self) -> None:
        """Moves leave the nights in ever smaller pieces, so they are booked anew if that pays."""
        rebooked = self.plan.rebooked(self.net)
        allowance = self.parameters.rebooking_allowance * self._unit
        if rebooked.penalised_cost <= self.plan.penalised_cost + allowance:
            self.plan = rebooked

    def _adapt_prices(self, share: float) -> bool:
        """Raises each broken rule's price, and lowers the others. Tells whether that of shortage
        has reached its top."""
        prices, totals = self.parameters.prices, self.plan.totals
        climbed = min(share / prices.climb_share, 1)
        rise, ceiling = prices.step, prices.first * (prices.top / prices.first) ** climbed
        ceiling *= self._kwh_unit
        if share > prices.closing_share:
            rise, ceiling = prices.closing_step, self._highest_price
        for price, broken, lowest, highest in (
            ("shortage_price", "short_buses", prices.least * self._kwh_unit, ceiling),
            ("overrun_price", "overrun", prices.least * self._unit, self._highest_price),
        ):
            changed = totals[price] * (rise if totals[broken] else 1 / prices.step)
            totals[price] = min(max(changed, lowest), highest)
        return bool(totals["shortage_price"] >= prices.top * self._kwh_unit * 0.999)
