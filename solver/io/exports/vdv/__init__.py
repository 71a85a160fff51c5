"""The plan as VDV 452: written into the user's delivery, or into one made from its trips."""

from solver.io.archive import pack
from solver.io.exports.archive import zip_bytes
from solver.io.exports.published import Published
from solver.io.exports.vdv.blocks import has_one_day_type_each, with_blocks
from solver.io.exports.vdv.timetable import timetable_files
from solver.io.findings import Notices
from solver.io.formats import parts_by_format
from solver.io.source import Source
from solver.io.vdv.delivery import Delivery
from solver.io.vdv.reader import FORMAT, Network
from solver.problem.reading import Reading


def write_vdv(plan: Published, timetable: Source | None, reading: Reading) -> bytes:
    network = None
    if timetable and plan.translation and plan.translation.format == FORMAT:
        network = _read(timetable, reading)
    if network is None or not has_one_day_type_each(network, plan):
        plan.notes.append(
            "The delivery is made from the planned trips, and holds only the plan's dates. "
            "OMLOOP_ID gives the ids that had to become numbers."
        )
        network = _read(Source("timetable", pack(timetable_files(plan))), Reading())
    return zip_bytes(with_blocks(network, plan), plan.notes)


def _read(source: Source, reading: Reading) -> Network:
    found = parts_by_format(source)
    assert found is not None
    return Network(Delivery(found[1], reading, Notices()))
