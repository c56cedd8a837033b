"""Where a binary liquid meets its pure solids.

``melting`` has a row for each component: its melting point, heat of fusion and ΔCp.
"""

from typing import Any

import numpy as np

from vlesym.mixtures.activity import Model
from vlesym.numeric import by_point
from vlesym.numeric.arithmetic import Arithmetic, Array, Number
from vlesym.symbolic import forms, sle, two_liquids


def _misfits(ar: Arithmetic, model: Model, melting: Array, x: Array, T: Array, P: Any) -> Array:
    """For each component, how far its ln γ is from what its solid requires."""
    required = ar.eval(sle.ln_gamma, x, T, *melting.T[:, :, None])
    return model._at(ar, forms.ln_gamma, x, T, P) - required


def liquidus(
    ar: Arithmetic, model: Model, melting: Array, solid: Array, x: Array, T: Array, P: Array
) -> Array:
    """For each column of x, the temperature near T at which that ``solid`` forms. NaN if none."""

    def equations(unknown: Array) -> Array:
        found = _misfits(ar, model, melting, x, ar.exp(unknown[0]), P)
        return found[None, solid, np.arange(len(solid))]

    return ar.exp(by_point.newton(ar, ar.log(T)[None], equations=equations)[0])


def eutectic(
    ar: Arithmetic, model: Model, melting: Array, x: Array, T: Number, P: Number
) -> tuple[Array, Number]:
    """The liquid near x and T that meets both solids, and its temperature. NaN if none."""

    def state(unknowns: Array) -> tuple[Array, Array]:
        return ar.eval(two_liquids.binary, unknowns[0]), ar.exp(unknowns[1])

    start = ar.array([[ar.eval(two_liquids.ln_ratio, list(x))], [ar.log(T)]])
    found = by_point.newton(
        ar, start, equations=lambda u: _misfits(ar, model, melting, *state(u), P)
    )
    x, T = state(found)
    return x[:, 0], T[0]
