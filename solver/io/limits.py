"""The largest inputs that are read. docs/formats.md states them."""

from solver.errors import InputError
from solver.io.findings import refusal

MAX_UPLOAD_BYTES = 512 * 2**20
MAX_UNPACKED_BYTES = 8 * 2**30
MAX_PACKING_RATIO = 200
"""Real feeds unpack to 5 to 30 times their size; a zip of one repeated byte to 1,000 times."""
SMALL_UNPACKED_BYTES = 64 * 2**20
"""Up to this size, any ratio is let through."""
MAX_ARCHIVE_FILES = 10_000

ROWS_BEFORE_COUNTING = 50_000
"""A reader that has kept so many rows counts the rest, so that too many are refused cheaply."""

MAX_FEED_ROWS = 100_000_000
MAX_FEED_TRIPS = 5_000_000
MAX_TRIPS = 100_000
MAX_DAY_TYPES = 100
MAX_PERIOD_TRIPS = 300_000
"""Of all day types of a period together."""

MAX_TABLE_ROWS = 10_000_000
MAX_DOCUMENT_ROWS = 1_000_000
"""The rows of a table in which each is a trip, a station or an empty run."""
MAX_MATRIX_PLACES = 1_200
MAX_FLEET_ROWS = 5_000
MAX_LINE_CHARACTERS = 2**20
MAX_WORKBOOK_BYTES = 256 * 2**20
MAX_SHEETS = 200
MAX_TABLES_IN_SHEET = 1_000
MAX_SHEET_CELLS = 10_000_000

MAX_MAP_BYTES = 200 * 2**20

MAX_JSON_BYTES = 100 * 2**20
MAX_JSON_VALUES = 6_000_000
MAX_JSON_DEPTH = 32


def over_limit(file: str, what: str, limit: int, advice: str = "") -> InputError:
    """The refusal of a file that has more than `limit` of `what`."""
    message = f"it has more than the limit of {limit:,} {what}"
    return refusal("limit_exceeded", f"{message}; {advice}" if advice else message, file)
