"""A verdict as it was printed on the student's machine, and whether that can still be trusted."""

import ast
import contextlib
import json
import re

from coursekit.classroom.cases.marking.calls import FIELDS, Call, tree_of
from coursekit.classroom.cases.verdict import PRINTED
from coursekit.classroom.grading.notebook import Cell


def printed_in(text: str) -> list[Call]:
    """Without the empty ones."""
    found = []
    for line in re.findall(rf"{re.escape(PRINTED)}(\{{[^{{}}]*\}})", text):
        with contextlib.suppress(ValueError, RecursionError):
            call, values = Call(), json.loads(line)
            for name in FIELDS:
                call.take(name, values.get(name))
            found += [call] if call else []
    return found


def printed_by(cell: Cell) -> list[Call]:
    return printed_in(f"{cell.printed}\n{cell.displayed}")


def why_stale(name: str, call: Call, printed: Call, cells: list[Cell], at: int, shown: int) -> str:
    """For a computed field of the call in cell ``at``, printed by cell ``shown``; empty if it is not."""
    cell, node = cells[at], call.computed[name]
    written = [each for each in FIELDS if each not in call.computed]
    if any(call.values.get(each) != printed.values.get(each) for each in written):
        return "the verdict was edited after it was printed"
    if cell.failed or not 0 < cell.count <= cells[shown].count:
        return "the verdict's cell was not run to its end before it was printed"
    statements = [
        (other, statement)
        for other in cells[: at + 1]
        if other.kind == "code" and (tree := tree_of(other.source))
        for statement in tree.body
        if not isinstance(statement, ast.Import | ast.ImportFrom)
    ]
    needed, is_direct = _names(node), isinstance(node, ast.Name)
    for other, statement in reversed(statements):
        if not needed & _changed(statement):
            continue
        if other.failed or not 0 < other.count <= cell.count:
            return "a cell that it depends on has failed, was not run, or was run again later"
        if is_direct and _contradicts(statement, name, printed):
            return "the code now gives it another value"
        needed, is_direct = needed | _names(statement), False
    return ""


def _names(node: ast.AST) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def _changed(statement: ast.stmt) -> set[str]:
    """The names that it binds, or whose contents it may alter."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    names = set()
    for node in ast.walk(statement):
        if isinstance(getattr(node, "ctx", None), ast.Store):
            names |= _names(getattr(node, "value", node))
        elif isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            names |= _names(getattr(node.value.func, "value", ast.Constant(None)))
    return names


def _contradicts(statement: ast.stmt, name: str, printed: Call) -> bool:
    if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
        with contextlib.suppress(ValueError, TypeError):
            (now := Call()).take(name, ast.literal_eval(statement.value))
            return now.values.get(name) != printed.values.get(name)
    return False
