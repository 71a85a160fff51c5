"""The base of all parts of a result."""

from pydantic import BaseModel, ConfigDict


class Part(BaseModel):
    """A frozen part of a result."""

    model_config = ConfigDict(
        frozen=True, validate_by_name=True, serialize_by_alias=True, use_attribute_docstrings=True
    )
