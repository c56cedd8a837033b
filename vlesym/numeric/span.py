"""The space that some rows span, and what is left of other rows outside it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array

if TYPE_CHECKING:
    from vlesym.numeric.matrices import Matrix

_DEPENDENT = 1e-16
"""A row is spanned already if no more than this share of its squared length is left."""


def _gram_schmidt(rows: Array, lengths: Array, width: int) -> Array:
    """The modified method, in float64, on the first ``width`` columns. The others go along."""
    rows, kept = rows.copy(), []
    for k, length in enumerate(lengths):
        own = rows[k, :width]
        if (square := own @ own) > length * _DEPENDENT:
            rows[k] /= math.sqrt(square)
            rows[k + 1 :] -= (rows[k + 1 :, :width] @ own)[:, None] * rows[k]
            kept.append(k)
    return rows[kept]


@dataclass(frozen=True)
class Span:
    """A span in float64."""

    rounded: Array
    """Orthonormal rows."""

    @staticmethod
    def empty(ar: Arithmetic, width: int) -> "Span":
        nothing = np.zeros((0, width))
        return Span(nothing) if ar.digits is None else _PreciseSpan(nothing, (), ar.digits)

    def __len__(self) -> int:
        return len(self.rounded)

    def columns(self, chosen: slice) -> Array:
        """Those of the orthonormal rows, in the span's own arithmetic."""
        return self.rounded[:, chosen]

    def outside(self, rows: Array) -> Array:
        return rows - (rows @ self.rounded.T) @ self.rounded if len(self) else rows

    def extended(self, rows: Array) -> "Span":
        """With these rows too. One that the others already span is dropped."""
        new = _gram_schmidt(self.outside(rows), (rows * rows).sum(axis=1), rows.shape[1])
        return Span(np.vstack([self.rounded, new]))


@dataclass(frozen=True)
class _PreciseSpan(Span):
    """Which rows count, and roughly how to make them orthonormal, is found in float64. Newton's
    iteration then doubles the digits of that at each step."""

    blocks: "tuple[Matrix, ...]"
    digits: int

    @cached_property
    def _transposed(self) -> "list[Matrix]":
        return [each.transpose() for each in self.blocks]

    def columns(self, chosen: slice) -> Array:
        from vlesym.numeric import matrices

        picking = matrices.packed(np.eye(self.rounded.shape[1], dtype=int)[:, chosen])
        with matrices.precision():
            return np.vstack([matrices.unpacked(each * picking) for each in self.blocks])

    def _outside(self, rows: "Matrix") -> "Matrix":
        for block, transposed in zip(self.blocks, self._transposed, strict=True):
            rows = (rows - rows * transposed * block).mid()
        return rows

    def outside(self, rows: Array) -> Array:
        from vlesym.numeric import matrices

        with matrices.precision():
            return matrices.unpacked(self._outside(matrices.packed(rows)))

    def extended(self, rows: Array) -> "Span":
        from vlesym.numeric import matrices

        rounded, (count, width) = FLOAT64.array(rows), rows.shape
        tagged = np.hstack([Span.outside(self, rounded), np.eye(count)])
        found = _gram_schmidt(tagged, (rounded * rounded).sum(axis=1), width)
        if not len(found):
            return self
        with matrices.precision():
            block = matrices.packed(found[:, width:]) * self._outside(matrices.packed(rows))
            identity = matrices.packed(np.eye(len(found), dtype=int))
            for _ in range(20):
                block = block.mid()
                excess = (block * block.transpose() - identity).mid()
                block = block - excess * block / 2
                error = max(abs(each).abs_upper() for each in excess.entries())
                if not error * error * 10 ** (self.digits + 10) > 1:
                    break
        whole = np.vstack([self.rounded, found[:, :width]])
        return _PreciseSpan(whole, (*self.blocks, block.mid()), self.digits)
