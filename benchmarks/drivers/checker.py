"""The Austrian rules, stated for a whole duty. It shares no code with the pricer's statement."""

from itertools import pairwise


def total_cost(instance, duties):
    """Raises ValueError unless the duties are legal and hold each leg once."""
    if sorted(leg for duty in duties for leg in duty) != list(range(len(instance["legs"]))):
        raise ValueError("The duties do not hold each leg exactly once")
    costs = [duty_cost(instance, duty) for duty in duties]
    if None in costs:
        raise ValueError(f"This duty is illegal: {duties[costs.index(None)]}")
    return sum(costs)


def duty_cost(instance, duty):
    """The cost of the legs at these positions, or None where they break a rule."""
    legs = [instance["legs"][position] for position in duty]
    start = legs[0]["start"] - instance["extra"][str(legs[0]["startPos"])]["startWork"]
    end = legs[-1]["end"] + instance["extra"][str(legs[-1]["endPos"])]["endWork"]
    extras, split_minutes, rests, rests_early = 0, 0, [], False
    for before, after in pairwise(legs):
        distance = instance["distances"][str(before["endPos"])][str(after["startPos"])]
        moves, changes = before["endPos"] != after["startPos"], before["tour"] != after["tour"]
        gap = after["start"] - before["end"]
        if gap < (distance if moves or changes else 0):
            return None
        free = gap - moves * distance
        extras += moves * distance + 30 * changes + 180 * (free >= 180)
        if free >= 180:
            split_minutes += free
        elif free >= 15:
            rests.append((before["end"], before["end"] + free))
            rests_early |= before["end"] - start - split_minutes <= 360

    def parts(edge):
        return [min(until, end - edge) - max(since, start + edge) for since, until in rests]

    lengths = [until - since for since, until in rests]
    rested = rests_early and max(lengths) >= 30
    most_unpaid = 0 if not rested else 90 if max(parts(180)) >= 30 else 60
    unpaid = min(sum(part for part in parts(120) if part >= 15), most_unpaid)
    work = end - start - split_minutes - unpaid
    legal = (
        end - start <= 840
        and _driving_is_legal(legs)
        and work <= 600
        and (work < 360 or rested)
        and (work <= 540 or sum(lengths) >= 45)
    )
    return 2 * max(work, 390) + end - start + extras if legal else None


def _driving_is_legal(legs):
    stretch, gaps = 0, []
    for before, leg in zip([legs[0], *legs], legs, strict=False):
        gaps.append(leg["start"] - before["end"])
        if any(sum(gap >= least for gap in gaps) >= n for least, n in ((30, 1), (20, 2), (15, 3))):
            stretch, gaps = 0, []
        stretch += leg["end"] - leg["start"]
        if stretch > 240:
            return False
    return sum(leg["end"] - leg["start"] for leg in legs) <= 540
