"""The routes' parameters for paging, repeating and resuming."""

from typing import Annotated

from fastapi import Header, Query
from pydantic import BeforeValidator

from app.store.ids import ID_PATTERN

PAGE_SIZE = 50

Limit = Annotated[int, Query(ge=1, le=200, description="The most items on a page.")]
Cursor = Annotated[
    str | None, Query(pattern=ID_PATTERN, description="The `next_cursor` of the page before.")
]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=255,
        description="A repeat with the same key and body gets what the first request made.",
    ),
]
# A client that has seen no event yet may send the header empty.
LastEventId = Annotated[
    int,
    Header(alias="Last-Event-ID", ge=0, description="The number of the last event seen."),
    BeforeValidator(lambda given: given or 0),
]
