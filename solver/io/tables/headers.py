"""Reads a header of two rows, such as Start and End above Place and Time, as one."""

from solver.io.tables.layout import Layout


def joined_header(upper: list[str], lower: list[str], layout: Layout) -> list[str] | None:
    """A name for each column, or None if the two rows cannot be a header.

    An upper cell spans the blank cells to its right, as a merged one does.
    """
    if not upper or any(cell[:1].isdigit() for cell in lower):
        return None
    width = max(len(upper), len(lower))
    upper, lower = (cells + [""] * (width - len(cells)) for cells in (upper, lower))
    names, group = [], ""
    for own, below in zip(upper, lower, strict=True):
        group = own or group
        choices = (f"{group} {below}", below, own) if below else (own,)
        names.append(next(filter(layout.knows, choices), below or own).strip())
    return names
