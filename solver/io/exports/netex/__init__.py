"""The plan as NeTEx: one more file in the user's delivery, or a whole delivery of its own."""

import datetime
import io
import shutil
from contextlib import suppress
from itertools import count

from solver.io.exports.archive import new_member, new_zip
from solver.io.exports.netex.frames import plan_document
from solver.io.exports.netex.journeys import Journeys
from solver.io.exports.netex.xml import Ids
from solver.io.exports.published import Published
from solver.io.netex.reader import FORMAT
from solver.io.netex.values import OWN_CODE_SPACE
from solver.io.source import Source
from solver.io.translation.builder import Provenance
from solver.io.translation.parts import all_parts

_HUGE_BYTES = 2**30


def write_netex(plan: Published, timetable: Source | None) -> bytes:
    """A delivery that holds an earlier plan of ours gets the next in a code space of its own."""
    source: Provenance | None = None
    if plan.translation and plan.translation.format == FORMAT:
        source = plan.translation.provenance
    parts = all_parts(timetable) if timetable and source else []
    spaces = (OWN_CODE_SPACE + (str(number) if number > 1 else "") for number in count(1))
    space = next(s for s in spaces if all(f"{s}-plan.xml" not in part.path for part in parts))
    ids = Ids(space, source)
    journeys = Journeys(plan, ids)
    if source:
        plan.notes.append(
            f"The plan is in {space}-plan.xml, and refers to the delivery's journeys. The other "
            "files are unchanged, so on its dates the plan's blocks stand in for any of theirs."
        )
    else:
        plan.notes.append("The delivery is made from the planned trips, on the plan's dates only.")
    if journeys.cancelled:
        moved = len({journey for journey, _ in journeys.cancelled})
        plan.notes.append(
            f"{moved:,} of the delivery's journeys are cancelled on the plan's dates. Those that "
            "move, or stand for a headway, are written anew."
        )
    packed = io.BytesIO()
    with new_zip(packed, plan.notes) as archive:
        for part in parts:
            with (
                part.open() as given,
                new_member(archive, part.path, part.size > _HUGE_BYTES) as to,
            ):
                shutil.copyfileobj(given, to)
        calls = sum(len(trip.passings) for day in plan.days for trip in day.trips.values())
        member = new_member(archive, f"{space}-plan.xml", calls * 1000 > _HUGE_BYTES)
        with io.TextIOWrapper(member, "utf-8", "replace", newline="") as text:
            text.writelines(plan_document(plan, journeys, ids, _stamp(source)))
    return packed.getvalue()


def _stamp(source: Provenance | None) -> str:
    """Now, or just after the source: of two blocks for a journey, the later published counts."""
    moment = datetime.datetime.now(datetime.UTC).replace(microsecond=0, tzinfo=None)
    with suppress(ValueError, OverflowError, TypeError):
        published = datetime.datetime.fromisoformat(source.published if source else "")
        moment = max(moment, published + datetime.timedelta(seconds=1))
    return f"{moment.isoformat()}Z"
