"""Large values, read piece by piece from both databases."""

import random
import tracemalloc

import pytest

from app.store import uploads
from app.store.blobs import PIECE_BYTES, read_blob
from app.store.request import StoredFile
from app.store.tables import uploads as table
from solver.io.source import Source
from solver.io.summary import Summary


def stored(engine, data):
    with engine.begin() as db:
        file = StoredFile(Source("f", data), {})
        return uploads.add_upload(db, "us", file, Summary(kind="fleet", format="json")).id


def test_a_value_of_any_size_comes_back_whole(engine):
    sizes = (0, 1, PIECE_BYTES, 2 * PIECE_BYTES + 1)
    values = [*map(random.Random(0).randbytes, sizes), b"packs well\0" * 100_000]
    for value in values:
        upload_id = stored(engine, value)
        with engine.begin() as db:
            assert uploads.read_files(db, [upload_id]).by_kind["fleet"].source.data == value
    with engine.begin() as db:
        assert read_blob(db, table.c.data, "upl_none") == b""


def test_it_takes_little_more_memory_than_the_value(engine):
    upload_id = stored(engine, bytes(40 * PIECE_BYTES))
    tracemalloc.start()
    with engine.begin() as db:
        size = len(read_blob(db, table.c.data, upload_id))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak == pytest.approx(size, rel=0.3)
