"""Compiles a kernel once for each agreement, with that agreement's rules inlined."""

import hashlib
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, cast

from solver.column_generation.rules import Rules
from solver.compiled import Function, lean_kernel

UNBOUND = cast(Rules, None)
"""What a template's module calls `rules`, until `specialised` puts an agreement there."""


def specialised(template: Function, rules: Rules) -> Function:
    """The kernel of a function in which the global name `rules` stands for this agreement."""
    return cast(Function, _compiled(template, cast(Any, rules)))


@cache
def _compiled(template: Any, rules: Any) -> Any:
    copy = FunctionType(template.__code__, template.__globals__ | {"rules": rules})
    # Stored machine code goes by the function's name, so that changes with the inlined code.
    sources = Path(rules.__file__), Path(__file__).with_name("completion.py")
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    copy.__qualname__ = f"{template.__name__}_{digest[:12]}"
    return lean_kernel(copy)
