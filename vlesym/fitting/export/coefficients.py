"""A model's parameters as matrices of the terms that other programs know, and what they refuse."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np

from vlesym.errors import InputError
from vlesym.fitting.result import Result
from vlesym.mixtures import fluid
from vlesym.mixtures.activity import Model
from vlesym.mixtures.parameters import PAIR_STEMS
from vlesym.numeric.arithmetic import Array
from vlesym.symbolic import forms

ZERO_CELSIUS = -float(forms.TERMS["_t"](0, 0))
_SUFFIXES = ("", "_inv_T", "_ln_T", "_T")
_TERMS = {"a": "constant term", "b": "term in 1/T", "c": "term in ln T", "d": "term in T"}
_WRITTEN = {"nrtl": "NRTL's τ", "uniquac": "UNIQUAC's ln τ", "wilson": "Wilson's ln Λ"}
_ENERGIES = "--dependence b/T"


def _matrices(model: Model, stem: str) -> Array:
    """The coefficients of 1, 1/T, ln T and T."""
    form, values = model._form, model.parameters

    def terms(i: int, j: int) -> list[float]:
        given = {suffix: values[name] for suffix, name in form.pair_terms(stem, i, j).items()}
        a, b, c, d = (given.get(suffix, 0.0) for suffix in _SUFFIXES)
        a = (math.log(a or 1) if form.is_positive(stem) else a) + given.get("_a", 0.0)
        per_degree = given.get("_t", 0.0)
        return [a - ZERO_CELSIUS * per_degree, b, c, d + per_degree]

    every = range(form.size)
    found = [[terms(i, j) if i != j else [0.0] * 4 for j in every] for i in every]
    return np.moveaxis(np.array(found), 2, 0)


@dataclass(frozen=True)
class Activity:
    """τ of NRTL, ln Λ of Wilson or ln τ of UNIQUAC is a + b/T + c ln T + d T, with T in kelvin."""

    program: str
    fit: Result
    family: str
    a: Array
    b: Array
    c: Array
    d: Array
    alpha: Array
    alpha_T: Array
    """α is ``alpha`` + ``alpha_T`` T."""
    sizes: dict[str, list[float]]
    """UNIQUAC's ``r`` and ``q``."""

    @classmethod
    def of(cls, fit: Result, program: str) -> "Activity":
        model, form = fit.model, fit.model._form
        if fit.vapour_parameters:
            raise InputError(
                f"these parameters go with a Wilson vapour, which {program} lacks: "
                "fit with --vapour ideal"
            )
        if form.family not in _WRITTEN:
            raise InputError("only NRTL, Wilson and UNIQUAC can be exported: use --model auto")
        for name in form.parameters:
            parameter, suffix = forms.split(name)
            allowed = {"alpha": ("", "_T", "_t"), "r": ("",), "q": ("",)}.get(
                parameter.rstrip("0123456789_"), (*_SUFFIXES, "_a", "_t")
            )
            if suffix not in allowed:
                raise InputError(f"{program} has no term like {name}: fit with {_ENERGIES}")
        a, b, c, d = _matrices(model, PAIR_STEMS[form.family])
        alpha = _matrices(model, "alpha") if form.family == "nrtl" else [a * 0] * 4
        sizes = {
            stem: [model.parameters[f"{stem}{i + 1}"] for i in range(form.size)]
            for stem in ("rq" if form.family == "uniquac" else "")
        }
        return cls(program, fit, form.family, a, b, c, d, alpha[0], alpha[3], sizes)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.a)), 2))

    def refuse(self, what: str, option: str = _ENERGIES) -> InputError:
        return InputError(f"{self.program} cannot hold {what}: fit with {option}")

    def require_only(self, terms: str) -> None:
        """Of a, b, c and d."""
        for letter, what in _TERMS.items():
            if letter not in terms and getattr(self, letter).any():
                more = " or --dependence a+b/T" * ("a" in terms)
                raise self.refuse(f"a {what} in {_WRITTEN[self.family]}", _ENERGIES + more)

    def require_one_alpha(self, constant: bool = True) -> None:
        if (self.alpha != self.alpha.T).any() or (self.alpha_T != self.alpha_T.T).any():
            raise self.refuse("α12 ≠ α21, since its α is symmetric")
        if constant and self.alpha_T.any():
            raise self.refuse("an α that depends on T")

    def volumes(self) -> list[float]:
        """Wilson's, in cm³/mol, if Λ is their ratio times the exponential of a constant energy."""
        self.require_only("ab")
        V = np.array((self.fit.energies or {}).get("volumes") or (), dtype=float)
        if not len(V) or abs(np.log(V / V[:, None]) - self.a).max() > 1e-3:
            raise self.refuse("Wilson's energies unless they are constant in T")
        return [float(f"{each * 1e6:.10g}") for each in V]


@dataclass(frozen=True)
class Cubic:
    """An equation of state with van der Waals mixing and constant k_ij and l_ij."""

    program: str
    fit: Result
    short_name: str
    k: Array
    l: Array  # noqa: E741

    @classmethod
    def of(cls, fit: Result, program: str) -> "Cubic":
        model, size = fit.model, len(fit.components)
        if model.mixing != "van-der-waals":
            raise InputError(
                f"{model.mixing} mixing has no export, since programs differ in its form: fit with "
                f"--model {model.family} --mixing van-der-waals"
            )
        if varying := [name for name in model.parameters if forms.split(name)[1]]:
            raise InputError(
                f"{program} is given a constant k_ij, and this has {varying[0]}: "
                "fit with --dependence none, to the sets near the temperature that you need"
            )
        matrices = np.zeros((2, size, size))
        for matrix, stem in zip(matrices, "kl", strict=True):
            upper = [model.parameters[name] for name in fluid.pair_names(stem, size)]
            matrix[np.triu_indices(size, 1)] = upper
        k, m = matrices + matrices.transpose(0, 2, 1)
        if m.any() and program != "clapeyron":
            raise InputError(f"{program} is given no l_ij: fit with --fix l12=0")
        return cls(program, fit, "PR" if model.family == fluid.PENG_ROBINSON else "SRK", k, m)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.k)), 2))


def listed(**matrices: Array | Sequence[float]) -> dict[str, Any]:
    """As plain lists, with no negative zero."""
    return {name: (np.asarray(each) + 0.0).tolist() for name, each in matrices.items()}
