"""The base of the models whose fields are described by the docstrings below them."""

import ast
import inspect
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel, GetJsonSchemaHandler
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema


class Described(BaseModel):
    # As pydantic's `use_attribute_docstrings`, but the source is parsed only when a JSON schema is
    # asked for. At import, that would take a fifteenth of a small plan's time.

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        schema = handler(core_schema)
        properties = handler.resolve_ref_schema(schema).get("properties", {})
        for base in (each for each in cls.__mro__ if issubclass(each, Described)):
            for name, text in _docstrings(base).items():
                field = cls.model_fields.get(name)
                if (
                    field
                    and (key := field.alias if field.alias in properties else name) in properties
                ):
                    properties[key].setdefault("description", text)
        return schema


@cache
def _docstrings(model: type) -> dict[str, str]:
    try:
        definition = ast.parse(textwrap.dedent(inspect.getsource(model))).body[0]
    except (OSError, TypeError, SyntaxError):  # A class that was made without a source file.
        return {}
    texts = {}
    for pair in pairwise(ast.iter_child_nodes(definition)):
        match pair:
            case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                texts[name] = inspect.cleandoc(text)
    return texts
