"""Checking what users pass as arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def checked(name: str, given: ArrayLike, *shape: int | None, finite: bool = True) -> Array:
    """A float64 array in C order. None in the shape stands for any length."""
    try:
        if np.iscomplexobj(given) or np.ma.is_masked(given):
            raise TypeError("complex or masked values have no meaning here")
        array = np.asarray(given, dtype=np.float64, order="C")
    except (TypeError, ValueError) as cause:
        raise ValueError(f"{name} must be an array of real numbers: {cause}") from None
    if array.shape == (0,) and shape == (None, 3):
        return array.reshape(0, 3)
    if array.ndim != len(shape) or any(
        n not in (None, m) for n, m in zip(shape, array.shape, strict=True)
    ):
        wanted = str(shape).replace("None", "any")
        raise ValueError(f"{name} must have the shape {wanted}, not {array.shape}")
    if finite and not np.isfinite(array).all():
        index = tuple(np.argwhere(~np.isfinite(array))[0].tolist())
        raise ValueError(f"{name} must be finite, but is {array[index]} at {index}")
    return array


def frozen(array: Array, *shape: int) -> Array:
    """Read-only, since a change would not reach the compiled object that it was copied from."""
    array.flags.writeable = False
    return array.reshape(-1, *shape)
