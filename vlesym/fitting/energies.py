"""The interaction parameters of a local-composition model as energies."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

import numpy as np

from vlesym.data import compounds
from vlesym.data.dataset import Component
from vlesym.fitting.spread import Spread, Values
from vlesym.numeric.arithmetic import Arithmetic, Array, Number
from vlesym.properties import pure_liquid
from vlesym.symbolic import forms, objectives
from vlesym.symbolic.models import FAMILIES

_LINEAR = ("", "_a", "_inv_T")
"""The terms that leave an energy linear in T."""


def volume(ar: Arithmetic, component: Component, T: Number) -> Number | None:
    """One that is looked up is rounded as it is printed, so that it goes with the energies."""
    if component.liquid_volume is not None:
        return ar.number(component.liquid_volume)
    correlation, compound = (
        pure_liquid.volume_correlation(component, T, T),
        compounds.find(component),
    )
    if not correlation:
        return None
    volume = pure_liquid.volume(ar, correlation, ar.array([T]))[0]
    if correlation.equation == "rackett" and compound:  # It is 7 % low for water.
        from chemicals.volume import rho_data_VDI_PPDS_2, volume_VDI_PPDS

        if compound.cas in rho_data_VDI_PPDS_2.index:
            row = rho_data_VDI_PPDS_2.loc[compound.cas]
            volume = volume_VDI_PPDS(float(T), *row[["Tc", "rhoc", "A", "B", "C", "D", "MW"]])
    return ar.number(f"{float(volume):.4g}")


def energies(
    spread: Spread,
    form: forms.Form,
    components: Sequence[Component],
    T: Number,
    volumes: Sequence[Fraction] | None = None,
) -> dict[str, Any] | None:
    """Each A_ij at T, and as constant + slope·T. None without such energies, or without a T."""
    parameter = FAMILIES[form.family].energy if form.family in FAMILIES else None
    if not parameter or not spread.ar.isfinite(T):
        return None
    ar, stem = spread.ar, parameter.stem
    pairs = {pair: form.pair_terms(stem, *pair) for pair in permutations(range(form.size), 2)}
    if any(suffix not in _LINEAR for terms in pairs.values() for suffix in terms):
        return None
    T, equation = ar.number(f"{float(T):.2f}"), parameter.energy_equation
    V: list[Any] | None = None
    if parameter.volume_ratio:
        V = list(ar.array(volumes)) if volumes else [volume(ar, each, T) for each in components]
        if None in V:
            V, equation = None, equation.replace("(Vj/Vi) ", "")

    def computed(values: Values) -> Array:
        rows = []
        for (i, j), terms in pairs.items():
            own, a, b = (
                values[terms[suffix]]
                if suffix in terms
                else int(not suffix and form.is_positive(stem))
                for suffix in _LINEAR
            )
            ratio = V[j] / V[i] if V else 1
            rows.append(ar.eval(objectives.energy, own, a, b, ratio, T, family=form.family))
        return np.concatenate(rows)

    found, errors = (each.reshape(-1, 3) for each in (computed(spread.values), spread.of(computed)))
    found[:, 2] = np.where(abs(found[:, 2]) < 1000 * ar.epsilon, ar.number(0), found[:, 2])
    return {
        "equation": equation,
        "T": T,
        "volumes": V,
        "pairs": {
            forms.pair_name("A", *pair, form.size): dict(
                zip(("value", "constant", "slope"), row, strict=True), standard_error=error[0]
            )
            for pair, row, error in zip(pairs, found, errors, strict=True)
        },
    }
