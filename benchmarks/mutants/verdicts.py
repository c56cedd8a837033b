"""The code of ``vlesym/consistency`` that the verdict of some test depends on.

From the verdict of each ``Result``, or the criteria given to ``judged``, names are followed back
through assignments, conditions, constants and functions. That finds the statistics, their limits
and the preconditions. It leaves out wording, flagged points and uncertainties.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath

Step = tuple[ast.stmt, list[ast.expr]]
"""A simple statement, and the conditions and ranges of the blocks around it."""


def _steps(body: list[ast.stmt], guards: list[ast.expr]) -> Iterator[Step]:
    for node in body:
        match node:
            case ast.If(test=guard) | ast.While(test=guard) | ast.For(iter=guard):
                yield from _steps(node.body + node.orelse, [*guards, guard])
            case ast.Try():
                handlers = [each for handler in node.handlers for each in handler.body]
                yield from _steps(node.body + handlers + node.orelse, guards)
            case ast.With():
                yield from _steps(node.body, guards)
            case _:
                yield node, guards


def _walk(node: ast.AST) -> Iterator[ast.AST]:
    """Every node within, but for the uncertainty of a ``Criterion``."""
    yield node
    children: list[ast.AST]
    match node:
        case ast.Call(func=ast.Name("Criterion"), args=args):
            children = [node.func, *args[:3]]
        case _:
            children = [*ast.iter_child_nodes(node)]
    for child in children:
        yield from _walk(child)


def _names(node: ast.AST, use: type = ast.expr_context) -> set[str]:
    return {n.id for n in _walk(node) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _written(node: ast.stmt) -> set[str]:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.Assign(targets=targets):
            bases = (each.value if isinstance(each, ast.Subscript) else each for each in targets)
            return set().union(*map(_names, bases))
        case (
            ast.AugAssign(target=target)
            | ast.AnnAssign(target=target)
            | ast.Expr(ast.Call(func=ast.Attribute(value=target, attr="append")))
        ):
            return _names(target)
    return set()


def _verdict(node: ast.AST) -> ast.expr | None:
    match node:
        case ast.Call(func=ast.Name("Result" | "judged"), args=[first, *_]):
            return first
        case ast.Call(func=ast.Name("Result" | "replace"), keywords=keywords):
            return next((each.value for each in keywords if each.arg == "verdict"), None)
    return None


def _outcomes(node: ast.stmt, judges: bool) -> list[ast.AST] | None:
    """What a statement adds to a function's outcome; None if it has no part in that."""
    if verdicts := [each for each in map(_verdict, ast.walk(node)) if each]:
        return [*verdicts]
    match node:
        case ast.Raise() | ast.Break() | ast.Continue():
            return []
        case ast.Return() | ast.Expr(ast.Yield()):
            return [] if judges else [node]
        case ast.Expr(ast.Call(func=ast.Name(name))) if "require" in name or "curve" in name:
            return [node]
    return None


def _judges(function: ast.AST) -> bool:
    return any(map(_verdict, ast.walk(function)))


def _slice(function: ast.FunctionDef) -> list[ast.AST]:
    steps, judges = list(_steps(function.body, [])), _judges(function)
    kept: dict[ast.AST, None] = dict.fromkeys(function.args.defaults)
    for node, guards in steps:
        if (outcomes := _outcomes(node, judges)) is not None:
            kept |= dict.fromkeys([*outcomes, *guards])
    size = -1
    while size < (size := len(kept)):
        needed = set().union(*(_names(each, ast.Load) for each in kept))
        for node, guards in steps:
            if _written(node) & needed:
                kept |= dict.fromkeys([node, *guards])
    return list(kept)


def deciding(trees: Mapping[str, ast.Module]) -> dict[str, list[ast.AST]]:
    """For each file by its path, the expressions and statements that decide a verdict."""
    defined: dict[tuple[str, str], tuple[str, ast.stmt]] = {}
    for path, tree in trees.items():
        for node in tree.body:
            defined |= {(PurePosixPath(path).stem, name): (path, node) for name in _written(node)}

    def used(path: str, part: ast.AST) -> Iterator[tuple[str, str]]:
        origins = {
            alias.name: node.module.rpartition(".")[2]
            for node in trees[path].body
            if isinstance(node, ast.ImportFrom) and node.module and "consistency" in node.module
            for alias in node.names
        }
        for node in _walk(part):
            match node:
                case ast.Attribute(value=ast.Name(module), attr=name) if module in origins:
                    yield module, name
                case ast.Name(name):
                    yield origins.get(name, PurePosixPath(path).stem), name

    waiting = [key for key, (_, node) in defined.items() if _judges(node)]
    seen, found = set(waiting), defaultdict(list)
    while waiting:
        path, top = defined[waiting.pop()]
        for node in top.body if isinstance(top, ast.ClassDef) else [top]:
            for part in _slice(node) if isinstance(node, ast.FunctionDef) else [node]:
                found[path].append(part)
                waiting += (new := set(used(path, part)) & defined.keys() - seen)
                seen |= new
    return found
