"""A model or a vapour-pressure equation as a table: each output column in the input columns."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from sympy import Expr, S, Symbol, exp

from vlesym.symbolic import cubic, forms, models, vapour_pressure
from vlesym.symbolic.constants import R

Columns = Mapping[str, Expr]


@dataclass(frozen=True)
class Layout:
    """What a table is of, and which inputs it has."""

    name: str
    """A family of activity models, or a key of ``vapour_pressure.EQUATIONS``."""
    size: int
    """The number of components; 0 for a vapour pressure."""
    conditions: tuple[str, ...]
    """``T`` and ``P``, if they are inputs."""
    parameters: tuple[str, ...]
    energies: tuple[str, ...] = ()
    """Those of the parameters that are pair energies in J/mol, such as ``A12``."""

    @property
    def fractions(self) -> tuple[str, ...]:
        return tuple(f"x{i}" for i in range(1, self.size + 1))

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.fractions, *self.conditions, *self.parameters)


def symbol(name: str) -> Expr:
    return Symbol(name, real=True)


def coefficients(layout: Layout) -> dict[str, Expr]:
    """The coefficients of ``forms.Form``, with energies and volumes turned into them."""
    named = {name: symbol(name) for name in layout.parameters}
    for name in layout.energies:
        volumes = (symbol(f"V{index}") for index in name[1:3])
        named |= forms.from_energy(layout.name, name[1:], named.pop(name) / R, *volumes)
    if models.FAMILIES[layout.name].takes_volumes:
        return {name: value for name, value in named.items() if not name.startswith("V")}
    return named


def _property(formula: Callable, layout: Layout) -> list[Expr]:
    named = coefficients(layout)
    x = [symbol(name) for name in layout.fractions]
    form = forms.Form(layout.name, layout.size, tuple(named))
    result = formula(x, symbol("T"), symbol("P"), list(named.values()), S.One, form=form)
    rows = result if isinstance(result, list) else [result]
    return [each for row in rows for each in (row if isinstance(row, list) else [row])]


def _by_T(quantity: str, layout: Layout) -> list[Expr]:
    return [each.diff(symbol("T")) for each in columns(layout, quantity).values()]


def _exponential(quantity: str, layout: Layout) -> list[Expr]:
    return [exp(each, evaluate=False) for each in columns(layout, quantity).values()]


def _of_gamma(quantity: str, layout: Layout) -> list[Expr]:
    """A derivative of γ is γ times that of ln γ."""
    gamma, slopes = (list(columns(layout, each).values()) for each in ("gamma", quantity))
    return [gamma[k * len(gamma) // len(slopes)] * slope for k, slope in enumerate(slopes)]


def _curve(index: int, layout: Layout) -> list[Expr]:
    """Antoine's equation is in Pa unless the table has a column ``unit``."""
    values = [symbol(name) for name in layout.parameters]
    if layout.name in ("antoine-log10", "antoine-ln") and "unit" not in layout.parameters:
        values.append(S.One)
    return [vapour_pressure.ln_pressure(symbol("T"), values, equation=layout.name)[index]]


Quantity = tuple[str, Callable[[Layout], Sequence[Expr]]]
"""The pattern of its columns' names, in which i and j run over the components, and its formula."""

OF_MODELS: dict[str, Quantity] = {
    "ln_gamma": ("ln_gamma{i}", functools.partial(_property, forms.ln_gamma)),
    "gamma": ("gamma{i}", functools.partial(_exponential, "ln_gamma")),
    "excess_gibbs": ("excess_gibbs", functools.partial(_property, forms.excess_gibbs)),
    "dln_gamma_dx": ("dln_gamma{i}_dx1", functools.partial(_property, forms.dln_gamma_dx)),
    "dln_gamma_dn": ("dln_gamma{i}_dn{j}", functools.partial(_property, forms.dln_gamma_dn)),
    "dln_gamma_dT": ("dln_gamma{i}_dT", functools.partial(_by_T, "ln_gamma")),
    "excess_enthalpy": ("excess_enthalpy", functools.partial(_property, forms.excess_enthalpy)),
    "excess_heat_capacity": ("excess_heat_capacity", functools.partial(_by_T, "excess_enthalpy")),
    "excess_volume": ("excess_volume", functools.partial(_property, forms.excess_volume)),
    "dgamma_dx": ("dgamma{i}_dx1", functools.partial(_of_gamma, "dln_gamma_dx")),
    "dgamma_dn": ("dgamma{i}_dn{j}", functools.partial(_of_gamma, "dln_gamma_dn")),
    "dgamma_dT": ("dgamma{i}_dT", functools.partial(_of_gamma, "dln_gamma_dT")),
}
OF_VAPOUR_PRESSURES: dict[str, Quantity] = {
    "P": ("P", functools.partial(_exponential, "ln_P")),
    "ln_P": ("ln_P", functools.partial(_curve, 0)),
    "dln_P_dT": ("dln_P_dT", functools.partial(_curve, 1)),
    "dP_dT": ("dP_dT", functools.partial(_by_T, "P")),
}
OF_FLUIDS = {
    f"{stem}_{phase}": f"{stem}{index}_{phase}"
    for stem, index in (("ln_phi", "{i}"), ("Z", ""))
    for phase in ("liquid", "vapour")
}
"""The patterns alone: an equation of state's columns take a root of its cubic."""
_NEEDS = {
    "dln_gamma_dT": {"T"},
    "dgamma_dT": {"T"},
    "excess_enthalpy": {"T"},
    "excess_heat_capacity": {"T"},
    "excess_volume": {"T", "P"},
}


def quantities(layout: Layout) -> list[str]:
    """What can be computed from a layout's inputs."""
    if layout.name in cubic.EQUATIONS:
        return list(OF_FLUIDS)
    if not layout.size:
        return list(OF_VAPOUR_PRESSURES)
    return [
        name
        for name in OF_MODELS
        if _NEEDS.get(name, set()) <= set(layout.conditions)
        and (layout.size == 2 or not name.endswith("_dx"))
    ]


def column_names(quantity: str, size: int) -> list[str]:
    pattern = OF_FLUIDS.get(quantity) or (OF_MODELS | OF_VAPOUR_PRESSURES)[quantity][0]
    every = range(1, max(size, 1) + 1)
    return list(dict.fromkeys(pattern.format(i=i, j=j) for i in every for j in every))


@functools.lru_cache(maxsize=256)
def columns(layout: Layout, quantity: str) -> Columns:
    """The columns of one quantity, in the symbols of the layout's inputs and R."""
    formula = (OF_MODELS | OF_VAPOUR_PRESSURES)[quantity][1]
    return dict(zip(column_names(quantity, layout.size), formula(layout), strict=True))
