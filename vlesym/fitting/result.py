"""What a fit finds."""

from dataclasses import dataclass, field
from typing import Any

from vlesym.data.dataset import Component


@dataclass(frozen=True, repr=False)
class Result:
    """The members of a ``vlesym.Fit``, and of its JSON document, in SI units.

    A member that a saved fit may lack has a default.
    """

    model: Any
    """A ``Model`` or an ``EquationOfState``."""
    components: list[str]
    parameters: dict[str, Any]
    vapour_parameters: dict[str, Any]
    standard_errors: dict[str, Any]
    fixed: list[str]
    objective: Any
    objective_name: str
    converged: bool
    stages: list[dict[str, Any]]
    gamma_infinity: list[Any] | None
    splits_liquid: bool
    implied: dict[str, Any]
    warnings: list[str]
    datasets: list[dict[str, Any]]
    digits: int | None
    rmsd: dict[str, Any] = field(default_factory=dict)
    azeotropes: list[dict[str, Any]] = field(default_factory=list)
    azeotropes_from_data: list[dict[str, Any]] = field(default_factory=list)
    aic: Any = None
    bic: Any = None
    energies: Any = None
    """Those of NRTL, Wilson and UNIQUAC, as a dictionary."""
    _curves: dict[int, Any] = field(default_factory=dict, compare=False)
    """The bubble curve of each binary isobar or isotherm, for figures. It is not saved."""
    cas_numbers: list[str | None] = field(default_factory=list)
    """Of the components, where they are known."""
    vapour: str | None = None
    """The name of the vapour that an activity model's parameters go with."""
    passed_over: dict[str, Any] | None = None
    """A lower minimum that is not physical: its ``parameters``, ``objective`` and ``reason``."""
    given: str | None = None
    """Where the parameters come from, if they were judged and not fitted."""
    reasons: list[str] = field(default_factory=list)
    """What ``auto`` chose and why, and where the parameters hold."""
    alternatives: list[dict[str, Any]] = field(default_factory=list)
    """The other correlations that ``auto`` tried."""

    @property
    def _components(self) -> tuple[Component, ...]:
        numbers = self.cas_numbers or [None] * len(self.components)
        return tuple(Component(*each) for each in zip(self.components, numbers, strict=True))
