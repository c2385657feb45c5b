"""Array types, and the copy that keeps frozen objects frozen."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats = NDArray[np.float64]
Floats32 = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def frozen(values: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A read-only, C-ordered copy."""
    array = np.array(values, dtype=dtype, order="C")
    array.setflags(write=False)
    return array
