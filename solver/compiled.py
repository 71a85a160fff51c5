"""The one way in which loops are compiled.

numba's cache misses edits in other files, so a kernel calls only kernels of its own file.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

signed = cast(Callable[[Any], int], np.int64)
unsigned = cast(Callable[[Any], int], np.uint32)
"""Within a kernel, an unsigned index saves the test for a negative one."""
wide = cast(Callable[[Any], int], np.uint64)
"""An unsigned index to which others can be added."""


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """numba's own cache first imports the whole compiler and SciPy's BLAS, which takes longer than
    planning a town. Stored machine code needs only the runtime.

    These are numba's internals, which is why its version has an upper limit.
    """

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, target_context)


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code where a folder allows."""
    return _cached(function)


def lean_kernel(function: Function) -> Function:
    """A kernel that allocates nothing. It counts no references, and is inlined into its callers."""
    return _cached(function, _nrt=False, forceinline=True)


def _cached(function: Function, **options: bool) -> Function:
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    with suppress(RuntimeError):  # Neither the install nor the user's cache folder is writable.
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)
