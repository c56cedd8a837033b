"""SymPy expressions and their derivatives as one function, for NumPy or for mpmath."""

import functools
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy.printing.numpy import NumPyPrinter
from sympy.printing.pycode import MpmathPrinter
from sympy.simplify.cse_main import tree_cse

from vlesym.symbolic.calculus import partial
from vlesym.symbolic.constants import VALUES

Definitions = list[tuple[sympy.Symbol, sympy.Expr]]


def _with_derivatives(
    results: list[sympy.Expr], variables: list[sympy.Symbol]
) -> tuple[Definitions, list[sympy.Expr]]:
    """The results and then their derivatives by each variable, over named subexpressions.

    The derivative of a whole expression repeats it many times over, which makes a model of five
    components take minutes. So SymPy differentiates each shared subexpression once, by the names
    in it, and the chain rule joins those. ``tree_cse`` is ``sympy.cse`` without its slow search for
    shared parts of sums and products.
    """
    names = sympy.numbered_symbols("v", real=True)
    definitions, results = tree_cse(results, names, order="none")
    definitions = [(name, value.xreplace(VALUES)) for name, value in definitions]
    results = [each.xreplace(VALUES) for each in results]
    count, steps = len(results), [*definitions, *((next(names), each) for each in results)]
    varying, wanted = set(variables), []
    for name, value in steps:
        own = sorted(value.free_symbols & varying, key=str) if isinstance(value, sympy.Expr) else []
        wanted += [(name, symbol, partial(value, symbol)) for symbol in own]
        varying |= {name} if own else set()
    shared, partials = tree_cse([each[2] for each in wanted], names, order="none")
    definitions += shared

    def named(value: sympy.Expr) -> sympy.Expr:
        if value.is_Atom or value.has(sympy.Piecewise):
            return value
        definitions.append((next(names), value))
        return definitions[-1][0]

    by_name = defaultdict(list)
    for (name, symbol, _), value in zip(wanted, partials, strict=True):
        by_name[name].append((symbol, named(value)))
    for variable in variables:
        slopes = {variable: sympy.S.One}
        for name, own in by_name.items():
            if terms := [_times(value, slopes[k]) for k, value in own if k in slopes]:
                slopes[name] = named(sympy.Add(*terms))
        results += [slopes.get(name, sympy.S.Zero) for name, _ in steps[-count:]]
    return definitions, results


def _times(value: sympy.Expr, slope: sympy.Expr) -> sympy.Expr:
    """A branch that is zero stays zero, even where the slope of another branch is undefined."""
    product = value * slope
    return sympy.piecewise_fold(product) if value.has(sympy.Piecewise) else product


def _select(conditions: list[Any], choices: list[Any], default: float) -> Any:
    """``numpy.select``, whose checks cost more than a small kernel's arithmetic."""
    chosen: Any = default
    for condition, choice in zip(reversed(conditions), reversed(choices), strict=True):
        chosen = np.where(condition, choice, chosen)
    return chosen


def _whole_power(base: Any, exponent: int) -> Any:
    """By multiplying. Above a square, NumPy's own power takes twenty times as long."""
    half = base if exponent < 4 else _whole_power(base, exponent // 2)
    return half * half * base if exponent % 2 else half * half


class _NumPyPrinter(NumPyPrinter):
    def _print_Pow(self, power: sympy.Pow, rational: bool = False) -> str:
        base, exponent = power.args
        if not exponent.is_Integer or exponent == 2:
            return str(super()._print_Pow(power, rational))
        if exponent < 0:
            return f"(1/({self._print(base**-exponent)}))"
        return f"whole_power({self._print(base)}, {exponent})"


_PRINTERS = {"numpy": _NumPyPrinter, "mpmath": MpmathPrinter}
_OWN = {"reduce": functools.reduce, "select": _select, "whole_power": _whole_power}


@functools.cache
def namespace(library: str) -> dict[str, Any]:
    """The names that the source of a ``function`` may use."""
    return vars(np if library == "numpy" else mpmath) | _OWN


def function(
    arguments: list[sympy.Symbol],
    results: list[sympy.Expr],
    variables: list[sympy.Symbol],
    library: str,
) -> Callable[..., list[Any]]:
    """It returns the results, and then their derivatives by each of ``variables`` in turn."""
    definitions, every = _with_derivatives(results, variables)
    settings = {"fully_qualified_modules": False, "allow_unknown_functions": True, "order": "none"}
    printer = _PRINTERS[library](settings | {"inline": True})
    return sympy.lambdify(
        arguments,
        every,
        [_OWN, library],
        printer,
        cse=lambda _: (definitions, every),
        docstring_limit=0,
    )
