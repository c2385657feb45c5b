"""The numba settings that every kernel shares.

Importing this module loads numba (0.7 s), so nothing that the window needs at start may import it.
numba's cache does not notice a change in a callee in another file: keep a kernel and its helpers
in one module.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, while infinities keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz", "arcp"}


def kernel(function: Function) -> Function:
    """Compile a function, cached on disk, to run without the GIL."""
    compiler = njit(cache=True, nogil=True, fastmath=_FAST_MATH, error_model="numpy")
    return cast(Function, compiler(function))
