"""Linear algebra on arrays of mpf, done by FLINT at mpmath's precision.

NumPy multiplies such arrays one Python operation at a time, which is hundreds of times slower.
Call these inside an arithmetic's ``scope()``.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

import flint
import mpmath
import numpy as np
from numpy.typing import NDArray

Matrix = flint.arb_mat
_SPARE_BITS = 30


@contextlib.contextmanager
def precision() -> Iterator[None]:
    """FLINT's own, which is global to the process, follows mpmath's for so long."""
    before, flint.ctx.prec = flint.ctx.prec, mpmath.mp.prec + _SPARE_BITS
    try:
        yield
    finally:
        flint.ctx.prec = before


def packed(array: NDArray[Any]) -> Matrix:
    """A two-dimensional array of mpf, integers or floats, exactly."""
    return Matrix(array.shape[0], array.shape[1], [each or 0 for each in array.ravel().tolist()])


def unpacked(matrix: Matrix) -> NDArray[Any]:
    """The midpoints, rounded to mpmath's precision."""
    found = np.empty(matrix.nrows() * matrix.ncols(), dtype=object)
    found[:] = [
        mpmath.mpf(tuple(map(int, each.mid().man_exp()))) if each.is_finite() else mpmath.nan
        for each in matrix.entries()
    ]
    return found.reshape(matrix.nrows(), matrix.ncols())


def solve(matrix: Matrix, right: Matrix) -> Matrix:
    try:
        return matrix.mid().solve(right.mid(), algorithm="approx")
    except ZeroDivisionError as error:
        raise np.linalg.LinAlgError("singular matrix") from error
