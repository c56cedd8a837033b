"""Turn a formula of ``vlesym.symbolic`` into numeric code, on first use and once."""

import functools
import inspect
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import sympy

from vlesym import symbolic
from vlesym.numeric import lambdifying, progress, store

Formula = Callable[..., Any]
Layout = tuple[int | None, ...]
"""For each argument of a formula: its length if it is a sequence, else None."""
Static = tuple[tuple[str, Any], ...]
_DERIVING = "deriving a formula on its first use"


@dataclass(frozen=True)
class Kernel:
    """A function from a formula's flattened arguments to its flattened results."""

    function: Callable[..., list[Any]]
    shape: tuple[int, ...]


def _flatten(nested: Any) -> tuple[list[sympy.Expr], tuple[int, ...]]:
    if not isinstance(nested, list | tuple):
        return [sympy.S(nested)], ()
    parts = [_flatten(part) for part in nested]
    inner = parts[0][1] if parts else ()
    return [leaf for leaves, _ in parts for leaf in leaves], (len(parts), *inner)


class _Derived(NamedTuple):
    """A formula in symbols of its own."""

    arguments: list[sympy.Symbol]
    variables: list[sympy.Symbol]
    results: list[sympy.Expr]
    shape: tuple[int, ...]
    """The shape of the results together with their derivatives."""


def _derive(formula: Formula, layout: Layout, static: Static, wrt: tuple[int, ...]) -> _Derived:
    groups = [
        [sympy.Symbol(f"a{i}_{k}", real=True) for k in range(1 if size is None else size)]
        for i, size in enumerate(layout)
    ]
    arguments = [g[0] if size is None else g for g, size in zip(groups, layout, strict=True)]
    results, shape = _flatten(formula(*arguments, **dict(static)))
    variables = [symbol for i in wrt for symbol in groups[i]]
    shape = (1 + len(variables), *shape) if wrt else shape
    return _Derived([symbol for group in groups for symbol in group], variables, results, shape)


def _lambdified(derived: _Derived, library: str) -> Callable[..., list[Any]]:
    return lambdifying.function(derived.arguments, derived.results, derived.variables, library)


@functools.cache
def _version() -> str:
    files = [Path(__file__), Path(lambdifying.__file__)]
    files += Path(symbolic.__file__).parent.rglob("*.py")
    return f"{sympy.__version__} {store.fingerprint(*files)}"


def _is_shipped(formula: Formula, static: Static) -> bool:
    """Whether the source files alone decide the kernel, so that it may be kept on disk."""
    return (
        formula.__module__.startswith(symbolic.__name__)
        and "<" not in formula.__qualname__
        and all(getattr(value, "shipped", True) for _, value in static)
    )


@functools.lru_cache(maxsize=4096)
def compile_formula(
    formula: Formula, layout: Layout, static: Static, wrt: tuple[int, ...], library: str
) -> Kernel:
    """Compile ``formula`` for ``library``; with ``wrt``, its derivatives by those arguments."""
    if not _is_shipped(formula, static):
        with progress.step(_DERIVING):
            derived = _derive(formula, layout, static, wrt)
            return Kernel(_lambdified(derived, library), derived.shape)

    def source() -> str:
        with progress.step(_DERIVING):
            derived = _derive(formula, layout, static, wrt)
            return json.dumps([inspect.getsource(_lambdified(derived, library)), derived.shape])

    name = f"{formula.__module__}.{formula.__qualname__}"
    key = repr((_version(), name, layout, static, wrt, library))
    code, shape = json.loads(store.remember(key, source))
    defined: dict[str, Any] = {}
    exec(compile(code, f"<{name}>", "exec"), lambdifying.namespace(library), defined)
    (function,) = defined.values()
    return Kernel(function, tuple(shape))
