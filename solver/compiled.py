"""The one way in which loops are compiled.

Stored machine code is used again until the kernels of its folder change, so a kernel may call those
and no others.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.extending import register_jitable

from solver import clock

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint32)
"""Within a kernel, an unsigned index saves the test for a negative one."""
wide = cast(Callable[[Any], int], np.uint64)
"""An unsigned index to which others can be added."""


class _StopsTheClock(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        clock.stop()

    def on_end(self, _: object) -> None:
        clock.go_on()


event.register("numba:compile", _StopsTheClock())


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code where a folder allows."""
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing. It counts no references, and is inlined into its callers."""
    return _cached(function, _nrt=False, forceinline=True)


def _cached(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(RuntimeError):  # Neither the install nor the user's cache folder is writable.
        compiled.enable_caching()
        with suppress(ImportError, AttributeError):  # The public cache then serves as it is.
            _tune_cache(compiled._cache, Path(function.__code__.co_filename).parent)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """Part of a kernel that allocates nothing. Counting references can triple a loop's time."""
    return cast(Function, register_jitable(_nrt=False, error_model="numpy")(function))


def _tune_cache(stored: Any, folder: Path) -> None:
    """Three optional changes to numba's cache, which use its internals.

    It sees edits in the folder's other kernels. And it loads machine code with only numba's
    runtime, where it would first import the compiler and SciPy's BLAS, which takes longer than
    planning a town. And it drops a stored index that it cannot read: numba unpickles that before it
    sees that the source has changed, and so would fail on a class that an upgrade has renamed.
    """
    stored._cache_file._source_stamp = stored._cache_file._source_stamp, _kernel_sources(folder)
    start_runtime = import_module("numba.core.runtime").rtsys.initialize
    load_directly, load_publicly = stored._load_overload, stored.load_overload

    def load(signature: Any, context: Any) -> Any:
        try:
            start_runtime(context)
            return load_directly(signature, context)
        except Exception:  # The public way raises again what is a real fault.
            with suppress(AttributeError, ImportError):
                return load_publicly(signature, context)
            stored.flush()
            return None

    stored.load_overload = load


@cache
def _kernel_sources(folder: Path) -> str:
    """A hash of the folder's files with kernels, and of those of its files that they import."""
    sources = {path.stem: path.read_bytes() for path in sorted(folder.glob("*.py"))}
    kernels = b"".join(text for text in sources.values() if __name__.encode() in text)
    imported = (text for name, text in sources.items() if f"{name} import".encode() in kernels)
    return hashlib.sha256(kernels + b"".join(imported)).hexdigest()
