"""What the paper prints: data/equations.toml, read into SymPy. That file explains its notation."""

import ast
import operator
import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import sympy as sp

from invsc.audit.algebra.symbols import MANUFACTURER, symbol
from invsc.model.errors import choice
from invsc.resources import resource


class Statement(NamedTuple):
    """What a line says.

    Attributes:
        subject: The quantity that a formula gives. None for a condition or a rule.
        value: A formula's right side, a condition's left side less its right, or the rule.
    """

    subject: sp.Expr | None
    value: sp.Basic


@dataclass(frozen=True)
class Line:
    """One line of the transcription, with our description and any short form of it."""

    key: str
    about: str
    text: str
    short: str = ""

    @property
    def abbreviated(self) -> "Line":
        """The line in its short form, if it has one."""
        return replace(self, text=self.short or self.text)

    @property
    def trees(self) -> list[ast.expr]:
        """The line, then each quantity defined beside it, as Python parses them."""
        parts = self.text.replace(" = ", " == ").split("\nwhere ")
        return [ast.parse(f"({part})", mode="eval").body for part in parts]

    @property
    def statement(self) -> Statement:
        """The line in SymPy."""
        line, *beside = self.trees
        is_rule = re.search(r"\by\b|[<>]=| in ", self.text)
        if is_rule or not isinstance(line, ast.Compare):
            return Statement(None, _read(line))
        left, *right = _sides(line)
        if not (left.is_Symbol or left.is_Derivative):
            return Statement(None, left - right[0])
        value = right[0] if len(right) == 1 else sp.Tuple(*right)
        return Statement(left, value.xreplace(dict(map(_sides, beside))))

    def edited(self, edits: Mapping[str, str]) -> "Line":
        """The line with each piece of text in `edits` replaced."""
        text = self.text
        for old, new in edits.items():
            text = text.replace(old, new)
        return replace(self, text=text)

    def given(self, values: Mapping[str, float]) -> "Line":
        """The line with numbers in place of these symbols, but for the one that a slope is in."""
        names = re.compile(r"derivative\(.*?\)|\w+")
        text = names.sub(lambda name: str(values.get(name[0], name[0])), self.text)
        return replace(self, text=text)


LINES = {
    key: Line(key, **fields)
    for key, fields in tomllib.loads(resource("data/equations.toml").read_text("utf-8")).items()
}


def find_line(key: str) -> Line:
    """The line with this key, or an error that lists the keys."""
    choice(key, "key", tuple(LINES))
    return LINES[key]


def printed(key: str) -> sp.Basic:
    """One of the paper's lines as a SymPy expression, slips and all.

    A formula gives its right side, a condition its left side less its right, and a constraint
    itself. The maximum in the last line of (21) is taken where `b_i <= b_f` does not bind.

    Args:
        key: The equation's number and the line within it, as in `data/equations.toml`.

    Example:
        >>> printed("21 b_r")
        Q/(k_r*(1 + pi_r/H_r))
    """
    return find_line(key).statement.value


def _larger(level: sp.Expr, bound: sp.Expr) -> sp.Expr:
    if bound == MANUFACTURER.b:  # the constraint b_i <= b_f is taken not to bind
        return level
    return sp.Max(level, bound, evaluate=False)


_FUNCTIONS: dict[object, Callable[..., sp.Basic]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.And: sp.And,
    ast.Or: sp.Or,
    ast.Eq: sp.Eq,
    ast.LtE: sp.Le,
    ast.GtE: sp.Ge,
    "sqrt": sp.sqrt,
    "max": _larger,
    "case": sp.And,
    "best": sp.sympify,
    "derivative": partial(sp.Derivative, evaluate=False),
    "integral": lambda rate, end: sp.integrate(rate, (symbol("t"), 0, end)),
}
_DOMAINS = {"int": sp.Integers, "real": sp.Reals}


def _sides(equality: Any) -> list[sp.Expr]:
    return [_read(side) for side in (equality.left, *equality.comparators)]


def _read(node: ast.expr) -> sp.Basic:
    match node:
        case ast.Constant(value):
            return sp.Rational(str(value))
        case ast.Name(name):
            return _DOMAINS[name] if name in _DOMAINS else symbol(name)
        case ast.UnaryOp(ast.USub(), operand):
            return -_read(operand)
        case ast.Compare(ast.List(members), [ast.In()], [domain]):
            return sp.And(*(sp.Contains(_read(m), _read(domain), evaluate=False) for m in members))
        case ast.BinOp(left, sign, right):
            return _FUNCTIONS[type(sign)](_read(left), _read(right))
        case ast.Compare(left, [relation], [right]):
            return _FUNCTIONS[type(relation)](_read(left), _read(right))
        case ast.BoolOp(word, parts):
            return _FUNCTIONS[type(word)](*map(_read, parts))
        case ast.Call(ast.Name(name), arguments):
            return _FUNCTIONS[name](*map(_read, arguments))
        case ast.Tuple(ends):
            return sp.Interval.open(*map(_read, ends))
        case ast.Set(members):
            return sp.FiniteSet(*map(_read, members))
    raise ValueError(f"Cannot read {ast.unparse(node)!r}")
