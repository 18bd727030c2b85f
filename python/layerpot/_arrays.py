"""Checking what users pass as arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.uintp]


def checked(name: str, given: ArrayLike, *shape: int | None, finite: bool = True) -> Array:
    """An aligned float64 array in C order. None in the shape stands for any length."""
    try:
        if np.iscomplexobj(given) or np.ma.is_masked(given):
            raise TypeError("complex or masked values have no meaning here")
        array = np.asarray(given, dtype=np.float64, order="C")
    except (TypeError, ValueError) as cause:
        raise ValueError(f"{name} must be an array of real numbers: {cause}") from None
    # A view of a packed record or of raw bytes may start anywhere, and Rust cannot read that.
    if array.ctypes.data % array.itemsize:
        array = array.copy()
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


def polygons(faces: ArrayLike | Sequence[Sequence[int]]) -> tuple[Indices, Indices]:
    """The vertex numbers of all faces in one flat array, and how many each face has."""
    if isinstance(faces, list | tuple) and len({np.size(face) for face in faces}) > 1:
        rows = [checked("each face", face, None) for face in faces]
        corners, sizes = np.concatenate(rows), np.array([len(row) for row in rows])
    else:
        table = checked("faces", faces, None, None if np.size(faces) else 3)
        corners, sizes = table.ravel(), np.full(len(table), table.shape[1])
    strays = corners[(corners < 0) | (corners >= 2**32) | (corners != np.round(corners))]
    if len(strays):
        raise ValueError(f"faces must list vertices by whole numbers from 0, not {strays[0]:g}")
    return corners.astype(np.uintp), sizes.astype(np.uintp)


def frozen(array: Array, *shape: int) -> Array:
    """Read-only, since a change would not reach the compiled object that it was copied from."""
    array.flags.writeable = False
    return array.reshape(-1, *shape)
