"""The activity models by name. ``models.van_laar`` is the g = G^E/RT of ``van-laar``."""

from collections.abc import Callable
from importlib import import_module

from sympy import Expr

from vlesym.symbolic import activity_models
from vlesym.symbolic.family import Family, Parameter

FAMILIES: dict[str, Family] = {
    name: import_module(f"{activity_models.__name__}.{name.replace('-', '_')}").FAMILY
    for name in activity_models.CLASS_NAMES
}


def parameter(family: str, name: str) -> Parameter | None:
    """The parameter that a name such as ``tau12`` or ``tau`` belongs to, in a built-in model."""
    own = FAMILIES[family].parameters if family in FAMILIES else ()
    stem = name.rstrip("0123456789_")
    return next((each for each in own if each.stem == stem), None)


def __getattr__(name: str) -> Callable[..., Expr]:
    if (family := FAMILIES.get(name.replace("_", "-"))) is None:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return family.excess_gibbs
