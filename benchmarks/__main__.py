"""Runs benchmarks, and writes each one's table between its markers in docs/performance.md.

Run as `python -m benchmarks [NAME ...]`; with no name, all that the page has markers for. Where a
benchmark lets cases be chosen, `NAME:CASE,CASE` runs only those, and the table holds only them.
"""

import re
import sys
from collections.abc import Sequence
from pathlib import Path

from benchmarks.cases import Row, in_fresh_process, rows_of
from benchmarks.machine import describe_machine

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"


def main(names: Sequence[str]) -> None:
    for asked in names or re.findall(r"<!-- (\w+) -->", PAGE.read_text()):
        name, *cases = re.split("[:,]", asked)
        # A process each: OR-Tools and highspy bring their own HiGHS, and cannot share one.
        table = _table(in_fresh_process(rows_of, name, *cases)) + f"\nOn {describe_machine()}.\n"
        marked = re.compile(f"(?<=<!-- {name} -->\n).*?(?=<!-- /{name} -->)", re.DOTALL)
        PAGE.write_text(marked.sub(table.replace("\\", "\\\\"), PAGE.read_text()))


def _table(rows: Sequence[Row]) -> str:
    columns = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[_cell(row.get(name)) for name in columns] for row in rows]
    lines = [columns, ["---"] * len(columns), *cells]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def _cell(value: object) -> str:
    return "—" if value is None else f"{value:,}" if type(value) is int else str(value)


if __name__ == "__main__":
    main(sys.argv[1:])
