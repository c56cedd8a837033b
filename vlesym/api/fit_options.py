"""The models that a request names, and which of its options go to each."""

from collections.abc import Mapping, Sequence
from typing import Any

from vlesym.api.equations_of_state import EQUATIONS, EquationOfState
from vlesym.data.dataset import DataSet
from vlesym.errors import InputError, NotApplicable
from vlesym.mixtures import fluid
from vlesym.mixtures import parameters as naming
from vlesym.mixtures.activity import MODELS
from vlesym.properties import critical
from vlesym.symbolic import forms
from vlesym.symbolic.mixing_rules import RULES

AUTO = "auto"
_MEAN_THE_SAME = ("alpha", "k", "l")
"""Parameters that several models may share without saying which is meant."""


def family(model: Any) -> str:
    if not isinstance(model, str):
        if not isinstance(getattr(model, "family", None), str):
            raise InputError("the model must be a name such as 'nrtl', or a model")
        return str(model.family)
    name = model.strip().lower().replace("_", "-")
    try:
        return name if name in (AUTO, *EQUATIONS) else naming.family_named(model)
    except InputError as error:
        raise InputError(
            f"{error}; an equation of state, {' or '.join(EQUATIONS)}; or {AUTO}"
        ) from None


def equation_of(model: Any, data: DataSet, mixing: str | None) -> EquationOfState | None:
    """The equation that ``fit``'s argument stands for; None if it is an activity model."""
    kind = EQUATIONS.get(family(model)) if isinstance(model, str | type) else None
    if kind is None:
        if mixing is not None:
            raise InputError(f"a mixing rule goes with the model {' or '.join(EQUATIONS)}, by name")
        return model if isinstance(model, EquationOfState) else None
    try:
        critical.constants_of(data.components)
    except NotApplicable as reason:
        raise InputError(f"{data.source}: {reason}") from None
    if "activity" not in RULES.get(mixing := mixing or "van-der-waals", ()):
        return kind(data, mixing=mixing)
    if len(data.components) != 2:
        raise InputError(f"for {mixing} mixing of more than two, pass fit an equation of state")
    return kind(data, mixing=mixing, activity=MODELS["nrtl"](tau12=1, tau21=1, alpha="0.3"))


def _takes(model: Any, name: str, mixing: str | None) -> bool:
    if not isinstance(model, str | type):
        if name in model.parameters:
            return True
        if family(model) not in naming.FAMILIES:
            return False
    if family(model) not in EQUATIONS:
        return family(model) != AUTO and naming.takes(family(model), name)
    with_nrtl = mixing not in (None, "van-der-waals") and naming.takes("nrtl", name)
    return with_nrtl or fluid.is_binary(name) or name in ("k", "l")


def shared_out(
    models: Sequence[Any], given: Mapping[str, Any], mixing: str | None
) -> list[dict[str, Any]]:
    """For each model, the entries that are its own. ``nrtl.tau12`` says whose an entry is."""
    shares: list[dict[str, Any]] = [{} for _ in models]
    families = [family(each) for each in models]
    for key, value in given.items():
        owner, _, name = key.rpartition(".")
        if owner:
            places = [k for k, each in enumerate(families) if each == family(owner)]
        else:
            places = [
                k for k, m in enumerate(models) if len(models) == 1 or _takes(m, name, mixing)
            ]
        owners = list(dict.fromkeys(families[k] for k in places))
        if not places:
            raise InputError(f"{key} is a parameter of none of {', '.join(families)}")
        if len(owners) > 1 and forms.split(name)[0].rstrip("0123456789_") not in _MEAN_THE_SAME:
            raise InputError(
                f"{name} means different things in {' and '.join(owners)}: "
                f"write {owners[0]}.{name} or {owners[1]}.{name}"
            )
        for k in places:
            shares[k][name] = value
    return shares
