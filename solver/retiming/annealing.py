"""Simulated annealing of the shifts: a population of Markov chains, and the paper's single one.

See Hukushima and Iba, "Population annealing and its application to a spin glass".
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver import clock
from solver.arrays import Floats, Ints
from solver.retiming.chain import Chain
from solver.retiming.cooling import CoolingSchedule
from solver.retiming.domain import ShiftDomain
from solver.retiming.moves import mixed_moves, paper_moves
from solver.search.state import Search
from solver.threads import Deadline, in_turns

OnBetter = Callable[[Ints], None]


@dataclass(frozen=True)
class AnnealingParameters:
    """Spare moves buy more chains."""

    chain_range: tuple[int, int] = (2, 32)
    sweeps_per_chain: int = 120
    short_run_exponent: float = 0.3
    """Chains with fewer sweeps could not recover from the full heat, and start cooler."""
    sweeps_per_group: int = 150
    """More moves than this are better spent on another cooling."""
    samples: int = 128
    hot: float = 3.0
    """The temperatures between which timetables take shape, in what a typical move changes."""
    cold: float = 0.3
    quench_below_heat: float = 0.1
    quench_factor: float = 0.05
    """The temperature then falls by this further factor, which settles the last minutes."""
    descent_share: float = 0.02
    """Of the time, for the descent after a cooling."""
    moves_per_report: int = 4000
    """A report takes a fresh routing, which costs about as much as 50 moves."""
    links_per_batch: int = 100_000_000
    batch_range: tuple[int, int] = (4, 256)


ANNEALING = AnnealingParameters()

_PAPER_HOT_CENTS, _PAPER_COOLING, _PAPER_COST_FACTOR = 5000, 0.99, 0.1
_PAPER_STEPS = math.ceil(-math.log(_PAPER_HOT_CENTS) / math.log(_PAPER_COOLING))
"""Until the temperature drops below 1."""
_PAPER_MOVES_PER_REPORT = 200


@dataclass(frozen=True)
class Cooled:
    """The best shifts found. The run is `complete` where it ended by count, as `CoolingSchedule`
    tells."""

    shifts: Ints
    complete: bool


class Annealer:
    """Runs annealings for one search, and counts their moves. Each tells `on_better` of its best
    shifts at intervals."""

    def __init__(self, search: Search) -> None:
        self.iteration = 0
        self._search = search
        self.rng = np.random.default_rng(search.limits.seed)

    @property
    def moves_left(self) -> int | None:
        limit = self._search.limits.iterations
        return None if limit is None else limit - self.iteration

    def paper(self, chain: Chain, deadline: Deadline, on_better: OnBetter) -> Cooled:
        """Section 2.4: a worse timetable passes with the chance exp((l - c)·0.1 / t), in cents."""
        steps = _PAPER_STEPS if self.moves_left is None else min(_PAPER_STEPS, self.moves_left)
        cooling, reported = CoolingSchedule(deadline, steps, counted=True), chain.best_objective
        while cooling.moves_left and not deadline.passed:
            cents = _PAPER_HOT_CENTS * _PAPER_COOLING**cooling.done
            temperature = cents / 100 * self._search.instance.scale
            tolerance = self.rng.exponential(temperature / _PAPER_COST_FACTOR, 1)
            chain.walk(paper_moves(chain.domain, self.rng, tolerance))
            self.count(cooling, 1, temperature, [chain])
            if chain.best_objective < reported and cooling.done % _PAPER_MOVES_PER_REPORT == 0:
                on_better(chain.best_shifts)
                reported = chain.best_objective
        return Cooled(chain.best_shifts, cooling.complete)

    def anneal(
        self, start: Chain, deadline: Deadline, on_better: OnBetter, heat: float = 1
    ) -> Cooled:
        """Cool over the job's iterations, or else over the time or as many moves as are of use.

        `heat` is the part of the way from hot to cold that is left to go at the start.
        """
        began, counted = clock.now(), self.moves_left is not None
        typical = typical_change(start, self.rng, deadline, self._search.instance.scale)
        useful = ANNEALING.sweeps_per_group * len(start.domain.movable) * start.domain.sweep
        moves = useful if self.moves_left is None else self.moves_left
        cooling = CoolingSchedule(deadline, moves, counted=counted)
        size, sweeps = self._population(start.domain, cooling, clock.now() - began)
        heat = min(heat, (sweeps / ANNEALING.sweeps_per_chain) ** ANNEALING.short_run_exponent)
        chains, rngs = [start.fork() for _ in range(size)], self.rng.spawn(size)
        best, shifts = start.objective, start.shifts
        reported, next_report, warmer = best, 0, math.inf
        while cooling.moves_left and not deadline.passed:
            temperature = temperature_at(typical, heat * (1 - cooling.progress()))
            chains, warmer = self._resample(chains, 1 / temperature - 1 / warmer), temperature
            self.count(
                cooling, self._stage(chains, rngs, temperature, cooling), temperature, chains
            )
            leader = min(chains, key=lambda chain: chain.best_objective)
            if leader.best_objective < best:
                best, shifts = leader.best_objective, leader.best_shifts.copy()
            if best < reported and cooling.done >= next_report:
                on_better(shifts)
                reported, next_report = best, cooling.done + ANNEALING.moves_per_report
        return Cooled(shifts, cooling.complete)

    def _population(
        self, domain: ShiftDomain, cooling: CoolingSchedule, sampling_seconds: float
    ) -> tuple[int, float]:
        """The number of chains, and each one's sweeps. Counted moves alone decide them."""
        moves, cores = float(cooling.moves_left), 1
        if self.moves_left is None:
            cores = self._search.cores
            move_seconds = max(sampling_seconds, 1e-6) / ANNEALING.samples
            moves = min(moves, cores * cooling.deadline.seconds_left / move_seconds)
        chains = moves / ANNEALING.sweeps_per_chain / domain.sweep
        size = cores * math.ceil(int(np.clip(chains, *ANNEALING.chain_range)) / cores)
        return size, moves / size / domain.sweep

    def _resample(self, chains: Sequence[Chain], beta_step: float) -> list[Chain]:
        parents = resampled(np.array([chain.objective for chain in chains]), beta_step, self.rng)
        return [chains[p].fork() if p in parents[:n] else chains[p] for n, p in enumerate(parents)]

    def _stage(
        self,
        chains: Sequence[Chain],
        rngs: Sequence[np.random.Generator],
        temperature: float,
        cooling: CoolingSchedule,
    ) -> int:
        """Give each chain its share of a stage's moves. Returns how many they tried."""
        total = cooling.stage_moves()
        walks = [
            partial(
                walk, chain, rng, temperature, (total + number) // len(chains), cooling.deadline
            )
            for number, (chain, rng) in enumerate(zip(chains, rngs, strict=True))
        ]
        return sum(in_turns(walks, self._search.cores))

    def count(
        self, cooling: CoolingSchedule, moves: int, temperature: float, chains: Sequence[Chain]
    ) -> None:
        """Add a stage's moves, and report the figures."""
        cooling.done += moves
        self.iteration += moves
        scale = self._search.instance.scale
        self._search.status.set(
            "annealing",
            iteration=self.iteration,
            temperature=temperature / scale,
            current_cost=round(min(chain.cost for chain in chains) / scale, 2),
            moves_per_second=round(cooling.moves_per_second, 1),
        )


def resampled(objectives: Floats, beta_step: float, rng: np.random.Generator) -> list[int]:
    """Each new chain's parent. When 1/temperature rises by `beta_step`, cheap chains multiply and
    dear ones die out, in proportion to exp(-beta_step · objective)."""
    weights = np.cumsum(np.exp(-beta_step * (objectives - objectives.min())))
    marks = (np.arange(len(objectives)) + rng.random()) / len(objectives) * weights[-1]
    return list(map(int, np.searchsorted(weights, marks)))


def typical_change(
    chain: Chain, rng: np.random.Generator, deadline: Deadline, scale: float
) -> float:
    """The median change that moving one group makes, of those that make any. At least a cent."""
    domain, changes, cent = chain.domain, list[float](), scale / 100
    for group in rng.choice(domain.movable, ANNEALING.samples):
        minutes = int(rng.integers(domain.low[group], domain.high[group] + 1))
        if not deadline.passed:
            shifts = domain.dragged(chain.shifts, group, minutes)
            changes.append(abs(chain.price(shifts) - chain.objective))
    return float(np.median([change for change in changes if change > cent] or [cent]))


def temperature_at(typical: float, heat: float) -> float:
    """From cold at a `heat` of 0 to hot at 1, in the units of the `typical` change."""
    quench = ANNEALING.quench_factor ** max(1 - heat / ANNEALING.quench_below_heat, 0)
    return float(typical * ANNEALING.cold * (ANNEALING.hot / ANNEALING.cold) ** heat * quench)


def walk(
    chain: Chain, rng: np.random.Generator, temperature: float, count: int, deadline: Deadline
) -> int:
    """Try `count` moves, in batches short enough to keep the deadline. Returns how many it did."""
    batch = ANNEALING.links_per_batch // (len(chain.graph.links) + 1)
    batch, done = int(np.clip(batch, *ANNEALING.batch_range)), 0
    while done < count and not deadline.passed:
        moves = mixed_moves(chain, rng, temperature, min(batch, count - done))
        chain.walk(moves)
        done += len(moves.leader)
    return done
