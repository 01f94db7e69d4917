"""Mark the smallest parts in which a printed formula and its correction differ.

A mark is a call of `box` in a formula's syntax tree. Where the printed formula lacks something, it
gets an empty box, so that no symbol which is right is marked.
"""

import ast
from copy import copy


def marked(printed: ast.expr, corrected: ast.expr) -> tuple[ast.expr, ast.expr]:
    """Both formulas, with a box round each part in which they differ."""
    if _same(printed, corrected):
        return printed, corrected
    if side := _added_side(printed, corrected):
        missing = getattr(corrected, side)
        with_gap = _replaced(corrected, **{side: _gap(missing)})
        return with_gap, _replaced(corrected, **{side: _box(missing)})
    if side := _added_side(corrected, printed):
        return _replaced(printed, **{side: _box(getattr(printed, side))}), corrected

    match printed, corrected:
        case _, ast.UnaryOp(ast.USub(), operand) if _same(printed, operand):
            with_gap = ast.copy_location(ast.BinOp(_gap(printed), ast.Mult(), printed), printed)
            return with_gap, _box(corrected)
        case ast.BinOp(op=sign), ast.BinOp(op=other) if type(sign) is type(other):
            return _marked_within(printed, corrected, "left", "right")
        case ast.Compare(), ast.Compare():
            return _marked_within(printed, corrected, "left", "comparators")
        case ast.Call(func=function), ast.Call(func=other) if _same(function, other):
            return _marked_within(printed, corrected, "args")
    return _box(printed), _box(corrected)


def unboxed(node: ast.expr) -> ast.expr:
    """What a box holds, or the node itself if it is no box."""
    match node:
        case ast.Call(ast.Name("box"), [content]):
            return content
    return node


def _marked_within(
    printed: ast.expr, corrected: ast.expr, *fields: str
) -> tuple[ast.expr, ast.expr]:
    """Two nodes of one kind, with the marks in these fields, each a node or a list of them."""
    for field in fields:
        one, other = getattr(printed, field), getattr(corrected, field)
        if isinstance(one, list):
            one, other = map(list, zip(*map(marked, one, other), strict=True))
        else:
            one, other = marked(one, other)
        printed, corrected = (
            _replaced(printed, **{field: one}),
            _replaced(corrected, **{field: other}),
        )
    return printed, corrected


def _added_side(shorter: ast.expr, longer: ast.expr) -> str | None:
    """The operand of `longer` that is new, if its other operand is all of `shorter`."""
    if isinstance(longer, ast.BinOp):
        if _same(longer.left, shorter):
            return "right"
        if _same(longer.right, shorter):
            return "left"
    return None


def _same(first: ast.expr, second: ast.expr) -> bool:
    return ast.dump(first) == ast.dump(second)


def _replaced(node: ast.expr, **fields: object) -> ast.expr:
    changed = copy(node)
    vars(changed).update(fields)
    return changed


def _box(node: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name("box"), [node], []), node)


def _gap(place: ast.expr) -> ast.expr:
    return _box(ast.copy_location(ast.Name("nothing"), place))
