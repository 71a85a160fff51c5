"""The shifts that every day type of a period allows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Ints, ints
from solver.problem.period import Period
from solver.retiming.domain import ShiftDomain

_UNBOUNDED = 10**6


def shared_domains(
    period: Period, domains: Sequence[ShiftDomain], weights: Sequence[float]
) -> list[ShiftDomain]:
    """Each day type's domain, with the same groups, ranges and distances for all.

    A minute's price is the sum of the day types' own, each times its weight.
    """
    lines = list(dict.fromkeys(line for own in domains for group in own.lines for line in group))
    position = {line: at for at, line in enumerate(lines)}
    lead = _closed_leads(position, domains, period.tied_lines)
    between, low, high = lead[:-1, :-1], -lead[:-1, -1], lead[-1, :-1]
    first, group = np.unique((between + between.T == 0).argmax(axis=1), return_inverse=True)
    own_groups = [group[[position[each[0]] for each in own.lines]] for own in domains]
    price = np.zeros(len(first))
    for own, groups, weight in zip(domains, own_groups, weights, strict=True):
        np.add.at(price, groups, own.minute_price * weight)
    rows = (np.flatnonzero(group == number) for number in range(len(first)))
    members = tuple(tuple(lines[at] for at in own) for own in rows)
    return [
        replace(
            own,
            lines=members,
            trip_group=ints(groups[own.trip_group]),
            low=low[first],
            high=high[first],
            lead=between[np.ix_(first, first)],
            minute_price=ints(np.rint(price)),
        )
        for own, groups in zip(domains, own_groups, strict=True)
    ]


def _closed_leads(
    position: dict[str, int], domains: Sequence[ShiftDomain], ties: Sequence[Sequence[str]]
) -> Ints:
    """The most that each line may move beyond each other. The last row is a line that stays."""
    lead = np.full((len(position) + 1,) * 2, _UNBOUNDED)
    lead[-1, -1] = 0
    for own in domains:
        rows = [*(position[line] for lines in own.lines for line in lines), -1]
        group = [*(at for at, lines in enumerate(own.lines) for _ in lines), -1]
        whole = np.block([[own.lead, -own.low[:, None]], [own.high, 0]])
        among = np.ix_(rows, rows)
        lead[among] = np.minimum(lead[among], whole[np.ix_(group, group)])
    for tied in ties:
        rows = [position[line] for line in tied if line in position]
        lead[np.ix_(rows, rows)] = 0
    for via in range(len(lead)):
        np.minimum(lead, lead[:, via, None] + lead[via], out=lead)
    return ints(lead)
