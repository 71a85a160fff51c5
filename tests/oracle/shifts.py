"""How far lines and single trips may move."""

from itertools import product

from tests.oracle.options import chains_of


def permitted_shifts(problem):
    """Each choice of the lines' shifts. Where trips move too, the program judges the rest."""
    retiming = problem.retiming
    if retiming is None:
        return [{}]
    lines = [line.id for line in problem.lines]
    limits = [
        0
        if line in retiming.fixed_lines
        else retiming.line_max_shift_minutes.get(line, retiming.max_shift_minutes)
        for line in lines
    ]
    tied = [*retiming.tied_lines, *([t.line for t in chain] for chain in chains_of(problem))]
    choices = product(*(range(-limit, limit + 1) for limit in limits))
    in_step = [
        shifts
        for shifts in (dict(zip(lines, choice, strict=True)) for choice in choices)
        if all(len({shifts[line] for line in group}) == 1 for group in tied)
    ]
    if retiming.max_trip_shift_minutes:
        return in_step
    waits = list(_protected_waits(problem))
    return [
        shifts
        for shifts in in_step
        if all(trip.departure + 60 * shifts[trip.line] >= 0 for trip in problem.trips)
        and all(
            low <= wait + 60 * (shifts[b.line] - shifts[a.line]) <= high
            for a, b, wait, low, high in waits
        )
    ]


def choose_own_shifts(program, problem, chains, shifts):
    """Per chain, a variable for each number of minutes that it may move by itself."""
    retiming = problem.retiming
    limit = retiming.max_trip_shift_minutes if retiming else 0
    chosen = []
    for chain in chains:
        reach = limit if limit and not any(t.line in retiming.fixed_lines for t in chain) else 0
        earliest = chain[0].departure // 60 + shifts.get(chain[0].line, 0)
        minutes = range(max(-reach, -earliest) if limit else 0, reach + 1)
        chosen.append({each: program.variable(most=1) for each in minutes})
        program.require([(variable, 1) for variable in chosen[-1].values()], 1, 1)
    own = {trip.id: each for chain, each in zip(chains, chosen, strict=True) for trip in chain}
    for a, b, wait, low, high in _protected_waits(problem) if limit else ():
        wait += 60 * (shifts[b.line] - shifts[a.line])
        terms = [(variable, 60 * minutes) for minutes, variable in own[b.id].items()]
        terms += [(variable, -60 * minutes) for minutes, variable in own[a.id].items()]
        program.require(terms, low - wait, high - wait)
    return chosen


def _protected_waits(problem):
    """(feeder, other trip, today's wait, least wait, greatest wait), in seconds."""
    retiming, trips = problem.retiming, problem.trips
    arrivals = [(t, t.destination, t.arrival) for t in trips]
    arrivals += [(t, call.station, call.arrival) for t in trips for call in t.calls]
    departures = [(t, t.origin, t.departure) for t in trips]
    departures += [(t, call.station, call.departure) for t in trips for call in t.calls]
    hubs = retiming.hub_connections
    for (feeder, here, arrives), (other, there, leaves) in product(arrivals, departures):
        wait, lines = leaves - arrives, (feeder.line, other.line)
        windows = [
            r for r in retiming.transfers if (r.station, r.from_line, r.to_line) == (here, *lines)
        ]
        if (
            hubs
            and len({t.line for t, at, _ in arrivals + departures if at == here}) >= hubs.min_lines
        ):
            windows.append(hubs)
        for window in windows:
            if here == there and window.min_minutes * 60 <= wait <= window.max_minutes * 60:
                yield feeder, other, wait, window.min_minutes * 60, window.max_minutes * 60
        for rule in problem.timed_transfers if retiming.timed_transfers else ():
            named = rule.from_station, rule.to_station, rule.from_line, rule.to_line
            named += rule.from_trip, rule.to_trip
            actual = here, there, *lines, feeder.id, other.id
            meant = all(name in (None, fact) for name, fact in zip(named, actual, strict=True))
            if meant and wait >= 0 and (wait <= 1200 or (rule.from_trip and rule.to_trip)):
                yield feeder, other, wait, min(wait, 60 * rule.min_minutes), wait + 300
