"""Results that are computed once for the object that they belong to."""

import functools
import inspect
from collections.abc import Callable, Hashable
from typing import Concatenate, ParamSpec, Protocol, TypeVar, cast

from vlesym.errors import NotApplicable

Memo = dict[Hashable, object]


class _Owner(Protocol):
    @property
    def _memo(self) -> Memo: ...


Owner = TypeVar("Owner", bound=_Owner)
Value = TypeVar("Value")
Arguments = ParamSpec("Arguments")


def key(function: Callable[..., object], *arguments: object) -> Hashable:
    """Where a memo holds what a ``once`` function gave for these further arguments."""
    return inspect.unwrap(function), arguments


def once(
    function: Callable[Concatenate[Owner, Arguments], Value],
) -> Callable[Concatenate[Owner, Arguments], Value]:
    """Compute a function once for its first argument, whether it answers or declines.

    Any further arguments are given by position, and can be hashed.
    """

    def remembered(owner: Owner, /, *more: Arguments.args, **named: Arguments.kwargs) -> Value:
        memo, place = owner._memo, (function, more)
        if place not in memo:
            try:
                memo[place] = function(owner, *more, **named)
            except NotApplicable as reason:
                memo[place] = reason
        if isinstance(answer := memo[place], NotApplicable):
            raise answer
        return cast(Value, answer)

    functools.update_wrapper(remembered, function)
    return remembered
