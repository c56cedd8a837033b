"""Least squares with errors in all variables, where what is not known has a prior.

Each point gives a few residuals, whose covariance follows from the uncertainties of its readings.
The residuals are linear in the unknowns, so the fit is a projection. What it leaves is
χ²-distributed if the model holds. Nothing here knows what the residuals are.

Residuals and columns are indexed by equation and point.
"""

from dataclasses import dataclass, replace

import numpy as np

from vlesym.numeric.arithmetic import FLOAT64, Arithmetic, Array, Number
from vlesym.numeric.by_point import cholesky, whitened
from vlesym.numeric.span import Span


@dataclass(frozen=True)
class Estimate:
    """The sizes of some further columns, and their covariance."""

    sizes: Array
    covariance: Array


@dataclass(frozen=True)
class Adjustment:
    """A fit in whitened residuals, followed by one row for each prior."""

    ar: Arithmetic
    root: Array
    basis: Span
    """All that the model can absorb."""
    rest: Array
    """What it cannot."""

    @classmethod
    def of(cls, ar: Arithmetic, values: Array, shifts: Array, held: Array) -> "Adjustment":
        """Each of ``shifts`` is one standard deviation of an error that every point has anew.

        Each of ``held`` is one standard deviation of an unknown that all the points share.
        """
        width = values.size + len(held)
        covariance = (shifts[:, :, None] * shifts[:, None]).sum(axis=0)
        root = cholesky(ar, covariance, ar.number("1e-12"))
        empty = cls(ar, root, Span.empty(ar, width), ar.zeros(width))
        rows = empty._whitened(held)
        rows[:, values.size :] = ar.array(np.eye(len(held), dtype=int))
        return replace(empty, rest=empty._whitened(values[None])[0])._spanning(rows)

    @property
    def _count(self) -> int:
        return self.root[0].size

    def _whitened(self, columns: Array) -> Array:
        priors = self.ar.zeros((len(columns), len(self.rest) - self._count))
        return np.concatenate([*whitened(self.root, columns.swapaxes(0, 1)), priors], axis=1)

    def _spanning(self, rows: Array) -> "Adjustment":
        basis = self.basis.extended(rows)
        # A second pass takes out what the rounding of the first has left.
        return replace(self, basis=basis, rest=basis.outside(basis.outside(self.rest[None]))[0])

    def extended(self, columns: Array) -> "Adjustment":
        """The fit with further columns, which have no prior."""
        return self._spanning(self._whitened(columns))

    def rounded(self) -> "Adjustment":
        """The same fit in float64."""
        root, rest = FLOAT64.array(self.root), FLOAT64.array(self.rest)
        return Adjustment(FLOAT64, root, Span(self.basis.rounded), rest)

    @property
    def chi_square(self) -> Number:
        return self.rest @ self.rest

    @property
    def unknowns(self) -> Array:
        """The fitted value of each held unknown, in its own standard deviations."""
        return -self.rest[self._count :]

    def doubts(self, columns: Array) -> Array:
        """Independent errors of the fitted sum of ``columns``, one of which goes with each held
        unknown from the first."""
        priors = self.basis.columns(slice(self._count, self._count + len(columns)))
        return np.tensordot(priors, columns, axes=1)

    @property
    def standardised(self) -> Array:
        """The whitened residuals."""
        return self.rest[: self._count].reshape(self.root.shape[1:])

    @property
    def residuals(self) -> Array:
        return (self.root * self.standardised).sum(axis=1)

    def singly(self, columns: Array) -> tuple[Array, Array]:
        """For each column alone, how much of it to add to the residuals, and the standard error."""
        rows = self.basis.outside(whole := self._whitened(columns))
        floor = (whole * whole).sum(axis=1) * self.ar.number("1e-16") + self.ar.number("1e-200")
        squares = (rows * rows).sum(axis=1) + floor
        return -(rows @ self.rest) / squares, 1 / self.ar.sqrt(squares)

    def estimate(self, columns: Array) -> Estimate | None:
        """How much of each column to add to the residuals. None if they cannot be told apart."""
        ar, whole = self.ar, self._whitened(columns)
        scale = ar.sqrt((whole * whole).sum(axis=1))
        if not (ar.isfinite(scale).all() and scale.all()):
            return None
        design = self.basis.outside(whole) / scale[:, None]
        normal = design @ design.T
        if np.linalg.eigvalsh(np.asarray(normal, dtype=float))[0] < 1e-12:
            return None
        inverse = ar.solve(normal, ar.array(np.eye(len(normal), dtype=int)))
        return Estimate(-inverse @ (design @ self.rest) / scale, inverse / np.outer(scale, scale))

    def _blocks(self) -> Array:
        """For each point, the covariance of its whitened residuals after the fit, in float64."""
        size, count = self.root.shape[1:]
        basis = self.basis.rounded[:, : self._count].reshape(-1, size, count)
        return np.eye(size) * (1 + 1e-9) - np.einsum("kin,kjn->nij", basis, basis)

    def deletions(self) -> Array:
        """For each point, by how much χ² falls without it, in float64."""
        own = np.asarray(self.standardised, dtype=float).T[:, :, None]
        return (own * np.linalg.solve(self._blocks(), own)).sum(axis=(1, 2))

    def errors_by_point(self, column: Array) -> Array:
        """The standard error of a column that acts on one point, for each point, in float64."""
        whitened = self._whitened(column[None])[0, : self._count]
        own = np.asarray(whitened, dtype=float).reshape(column.shape)
        return np.einsum("in,nij,jn->n", own, self._blocks(), own) ** -0.5
