"""LaTeX for printed and derived lines, in rows that fit a page.

A printed line is set from its text, since SymPy reorders what it reads. So is a derived line that
equals the printed one, corrected: the two then differ only where the fault is. Any other derived
line is set in the shortest of a few equal forms.
"""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import sympy as sp

from invsc.audit.algebra.equality import agree, has_root
from invsc.audit.algebra.marking import marked, unboxed
from invsc.audit.algebra.symbols import FIXED_COST, PRODUCERS, STAGES, S, in_stock_factors
from invsc.audit.algebra.transcription import Line
from invsc.notebook import highlight

_LONGEST_ROW = 150  # characters of LaTeX
_MOST_FACTORED = 120  # operations; a longer formula, from an edited step, can take minutes
_NEW_ROW = r" \\[4pt] & \quad "

_NAMES = {
    **{"A_sN": "A_{s(N+1)}", "int": r"\text{int}", "real": r"\text{real}"},
    **{"I_avg": r"I_\text{avg}", "b_avg": r"b_\text{avg}", "pi_avg": r"\pi_\text{avg}"},
    "nothing": r"\phantom{x}",
}
_SIGNS = {ast.Eq: "=", ast.GtE: r"\ge", ast.LtE: r"\le", ast.In: r"\in", ast.Add: "+", ast.Sub: "-"}
_CALLS = {
    "sqrt": r"\sqrt{{{}}}",
    "best": "{}^*",
    "derivative": r"\frac{{\partial {}}}{{\partial {}}}",
    "max": r"\max\left({}, {}\right)",
    "case": r"\text{{if }} {} \rightarrow {}",
    "integral": r"\int_0^{{{1}}} {0} \, dt",
}


def black_box(term: str) -> str:
    """A mark for what is no fault in itself."""
    return rf"\boxed{{{term}}}"


def printed_rows(
    line: Line, edits: Mapping[str, str] | None = None, box: Callable[[str], str] = highlight
) -> str:
    """Rows for an `aligned` block, with a box at each place that `edits` would change."""
    pairs = map(marked, line.trees, line.edited(edits or {}).trees)
    return _Setter(box).rows(printed for printed, _ in pairs)


def corrected_rows(line: Line, edits: Mapping[str, str]) -> str:
    """The same line once `edits` are made, with a box round what they put in."""
    pairs = map(marked, line.trees, line.edited(edits).trees)
    # We derive a level where b_i <= b_f does not bind, and not the paper's rule for where it does.
    return _Setter(black_box, with_maximum=False).rows(corrected for _, corrected in pairs)


def has_one_row(rows: str) -> bool:
    """Whether a line that has been set fits in one row."""
    return _NEW_ROW not in rows


@dataclass(frozen=True)
class _Setter:
    """Sets formulas from their syntax trees, term for term."""

    box: Callable[[str], str]
    with_maximum: bool = True

    def rows(self, trees: Iterable[ast.expr]) -> str:
        """A formula, and then the quantities defined beside it, two to a row."""
        formula, *beside = map(self.latex, trees)
        pairs = [r", \quad ".join(beside[start : start + 2]) for start in range(0, len(beside), 2)]
        return _NEW_ROW.join([formula, *pairs])

    def latex(self, node: ast.expr) -> str:
        match node:
            case ast.Constant(value):
                return str(value)
            case ast.Name(name):
                return _NAMES.get(name) or str(sp.latex(sp.Symbol(name)))
            case ast.Call(ast.Name("box"), [content]):
                return self.box(self.latex(content))
            case ast.Call(ast.Name("max"), [level, _]) if not self.with_maximum:
                return self.latex(level)
            case ast.Call(ast.Name(name), arguments):
                return _CALLS[name].format(*map(self.latex, arguments))
            case ast.List(items) | ast.Tuple(items):
                listed = ", ".join(map(self.latex, items))
                return listed if isinstance(node, ast.List) else f"({listed})"
            case ast.BoolOp(_, parts):
                return _NEW_ROW.join(map(self.latex, parts))
            case ast.Compare(left, signs, others):
                pairs = zip(signs, map(self.latex, others), strict=True)
                return self.latex(left) + "".join(f" {_SIGNS[type(s)]} {o}" for s, o in pairs)
            case ast.UnaryOp(ast.USub(), operand):
                return f"-{self.factor(operand)}"
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                gap = _NEW_ROW if right.lineno != left.end_lineno else " "
                return f"{self.latex(left)}{gap}{_SIGNS[type(sign)]} {self.factor(right)}"
            case ast.BinOp(left, ast.Mult(), right):
                gap = rf"{_NEW_ROW}\times " if right.lineno != left.end_lineno else " "
                return f"{self.factor(left)}{gap}{self.factor(right)}"
            case ast.BinOp(left, ast.Div(), right):
                return rf"\frac{{{self.latex(left)}}}{{{self.latex(right)}}}"
            case ast.BinOp(ast.Name() as base, ast.Pow(), power):
                return f"{self.latex(base)}^{{{self.latex(power)}}}"
            case ast.BinOp(base, ast.Pow(), power):
                return rf"\left({self.latex(base)}\right)^{{{self.latex(power)}}}"
        raise ValueError(f"Cannot typeset {ast.unparse(node)!r}")

    def factor(self, node: ast.expr) -> str:
        """The node, in brackets if it is a sum."""
        content = unboxed(node)
        if not (isinstance(content, ast.BinOp) and isinstance(content.op, ast.Add | ast.Sub)):
            return self.latex(node)
        # Brackets that size themselves cannot span rows.
        left, right = (r"\left", r"\right") if node.lineno == node.end_lineno else (r"\bigg",) * 2
        return f"{left}({self.latex(node)}{right})"


def derived_rows(value: sp.Basic, subject: sp.Expr | None, *, best: bool) -> str:
    """A formula for `subject`, starred if `best`. With no subject it is a condition, equal to 0."""
    if not isinstance(value, sp.Expr):
        return str(sp.latex(value)).replace(r"\wedge", r"\text{ and }")
    is_one_root = has_root(value) and not has_root(value**2)
    if is_one_root and not value.could_extract_minus_sign():
        rows = rf"\sqrt{{{sp.latex(_shortest(value**2))}}}"
    else:
        rows = _rows(_shortest(value))
    if subject is None:
        return f"{rows} = 0"
    name = sp.latex(subject).replace("{avg}", r"\text{avg}")
    if subject.is_Derivative:
        name = rf"\frac{{\partial TC}}{{\partial {sp.latex(*subject.variables)}}}"
    if best:
        name += "^*"
    return f"{name} = {rows}"


def difference_row(first: sp.Basic, second: sp.Basic) -> dict[str, str]:
    """How two formulas differ, by its label. Two roots are told apart best by their ratio."""
    if not (isinstance(first, sp.Expr) and isinstance(second, sp.Expr)):
        return {}
    if has_root(first) and has_root(second) and not has_root(first**2 / second**2):
        ratio = _shortest(in_stock_factors(first**2 / second**2))
        if ratio != 1:
            return {"ratio": rf"\sqrt{{{sp.latex(ratio)}}}"}
    terms = sp.Add.make_args(in_stock_factors(first - second))
    apart = sp.Add(*(sp.expand_mul(term) if term.has(FIXED_COST) else term for term in terms))
    parts = [part for part in _by_stage(apart) if not agree(part, sp.S.Zero)]
    return {"difference": _rows(sp.Add(*map(_shortest, parts)))}


def _shortest(expr: sp.Expr) -> sp.Expr:
    if sp.count_ops(expr) > _MOST_FACTORED:
        return expr
    plain = in_stock_factors(expr)
    in_idle_shares = plain.xreplace({s.g: s.u + 1 / s.k for s in PRODUCERS})
    pieces = [sp.Add.make_args(plain), _by_stage(plain), _by_stage(in_idle_shares)]
    forms = [expr, *(sp.Add(*map(sp.factor, terms)) for terms in pieces)]
    return min((form.subs(FIXED_COST, S) for form in forms), key=sp.count_ops)


def _by_stage(expr: sp.Expr) -> list[sp.Expr]:
    """The terms of a sum, added up by the stages that they concern."""
    groups: dict[tuple[bool, ...], sp.Expr] = defaultdict(int)
    for term in sp.Add.make_args(expr):
        groups[tuple(bool(term.free_symbols & set(stage)) for stage in STAGES)] += term
    return [groups[stages] for stages in sorted(groups, reverse=True)]


def _rows(expr: sp.Expr) -> str:
    first, *others = (sp.latex(t) for part in _by_stage(expr) for t in part.as_ordered_terms())
    rows = [f" {first}"]
    for term in others:
        if len(rows[-1] + term) > _LONGEST_ROW:
            rows.append("")
        rows[-1] += f" {term}" if term.startswith("-") else f" + {term}"
    return _NEW_ROW.join(rows).strip()
