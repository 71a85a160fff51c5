"""Reading a large value piece by piece, in little more memory than its own size."""

import io
import sqlite3
from collections.abc import Callable, Iterator
from typing import Any

import sqlalchemy.exc
from sqlalchemy import Column, Connection, Integer, literal_column, select

PIECE_BYTES = 2**18

# The concatenation unpacks the stored value once. Each piece would otherwise unpack all before it.
_PIECES = """
WITH whole AS MATERIALIZED (SELECT {column} || ''::bytea AS data FROM {table} WHERE {key} = %s)
SELECT substring(data FROM start FOR {size})
FROM whole, generate_series(1, length(data), {size}) AS start
"""


def read_blob(
    db: Connection, column: Column[bytes], key: str, on_piece: Callable[[], object] = lambda: None
) -> bytes:
    """The column's value in the row with this primary key. It is empty if there is no such row."""
    pieces = _from_sqlite if db.dialect.name == "sqlite" else _from_postgres
    driver_error = db.dialect.loaded_dbapi.Error
    whole = io.BytesIO()
    try:
        for piece in pieces(db, column, key):
            whole.write(piece)
            on_piece()
    except driver_error as error:
        # SQLAlchemy has no call for this, so it has not put the driver's error in its own terms.
        db.invalidate()
        raise sqlalchemy.exc.DBAPIError.instance(None, None, error, driver_error) from error
    return whole.getvalue()


def _from_sqlite(db: Connection, column: Column[bytes], key: str) -> Iterator[bytes]:
    (key_column,) = column.table.primary_key
    driver = db.connection.driver_connection
    assert isinstance(driver, sqlite3.Connection)
    find = select(literal_column("rowid", Integer)).where(key_column == key)
    rowid = db.scalar(find)
    if rowid is None:
        return
    with driver.blobopen(column.table.name, column.name, rowid, readonly=True) as blob:
        # A deleted row's number is used again. An open blob holds the snapshot that this checks.
        if db.scalar(find) == rowid:
            yield from iter(lambda: blob.read(PIECE_BYTES), b"")


def _from_postgres(db: Connection, column: Column[bytes], key: str) -> Iterator[bytes]:
    """In binary, which is half as long as the text in which values usually travel."""
    (key_column,) = column.table.primary_key
    names = {"table": column.table.name, "column": column.name, "key": key_column.name}
    driver: Any = db.connection.driver_connection
    with driver.cursor(binary=True) as cursor:
        for (piece,) in cursor.stream(_PIECES.format(size=PIECE_BYTES, **names), [key]):
            yield piece
