"""The base of all parts of a result."""

from pydantic import ConfigDict

from solver.described import Described


class Part(Described):
    """A frozen part of a result."""

    model_config = ConfigDict(frozen=True, validate_by_name=True, serialize_by_alias=True)
