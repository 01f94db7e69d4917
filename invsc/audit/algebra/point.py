"""Inputs and plans at which expressions are evaluated."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from math import isclose, nan

import numpy as np
import sympy as sp
from sympy.core.function import AppliedUndef

from invsc.audit.algebra.symbols import spelt_out
from invsc.audit.published import table2
from invsc.model.chain import Chain
from invsc.model.symbols import chain_from_symbols

_DECISIONS = ("Q", "k_r", "k_i", "k_f", "b_r", "b_i", "b_f")


@dataclass(frozen=True)
class Point:
    """Values for the inputs of Table 2, and a plan for them.

    Attributes:
        numbers: Each input and decision by its symbol, such as "H_wi" or "k_i".
    """

    numbers: dict[str, float]

    @property
    def chain(self) -> Chain:
        """The inputs as `invsc` takes them."""
        return chain_from_symbols(self.numbers)

    @property
    def lot_size(self) -> float:
        """The lot size `Q`."""
        return self.numbers["Q"]

    @property
    def shipments(self) -> list[int]:
        """Each stage's `k`, as a whole number."""
        return [round(self.numbers[name]) for name in _DECISIONS[1:4]]

    @property
    def backorders(self) -> list[float]:
        """Each stage's `b`."""
        return [self.numbers[name] for name in _DECISIONS[4:]]

    def value(self, expr: sp.Expr) -> float:
        """An expression in the symbols of the Notation page; NaN if it has no real value here."""
        known = _with_stock_factors(self.numbers)
        names, function = _compiled(expr)
        arguments = np.array([known.get(name, nan) for name in names])
        with np.errstate(all="ignore"):
            value = complex(function(*arguments))
        # NumPy's float, so that a formula which divides by zero gives infinity and no exception.
        return np.float64(nan if value.imag else value.real)

    def moved(self, **numbers: float) -> "Point":
        """This point with some of its numbers changed."""
        return Point(self.numbers | numbers)

    def __str__(self) -> str:
        k = ", ".join(f"{number:g}" for number in self.shipments)
        b = ", ".join(f"{level:g}" for level in self.backorders)
        return f"$Q = {self.lot_size:g}$, $(k_r, k_i, k_f) = ({k})$ and $(b_r, b_i, b_f) = ({b})$"


def _with_stock_factors(numbers: dict[str, float]) -> dict[str, float]:
    return numbers | {
        "g_i": 1 - numbers["D"] / numbers["P_1"] + 1 / numbers["k_i"],
        "g_f": 1 - numbers["D"] / numbers["P_2"] + 1 / numbers["k_f"],
    }


@lru_cache(maxsize=512)
def _compiled(expr: sp.Expr) -> tuple[list[str], Callable[..., float]]:
    plain = spelt_out(expr).xreplace({sp.zoo: sp.nan})
    plain = plain.xreplace(dict.fromkeys(plain.atoms(AppliedUndef), sp.nan))
    symbols = list(plain.free_symbols)
    return [s.name for s in symbols], sp.lambdify(symbols, plain, "numpy", docstring_limit=0)


def trial_point() -> Point:
    """Table 2 with the book's trial plan, in round numbers near the best one for (14).

    Example:
        >>> print(round(trial_point().value(sp.Symbol("g_i")), 3))
        0.254
    """
    return Point(table2() | dict(zip(_DECISIONS, (3500, 12, 9, 11, 50, 300, 475), strict=True)))


def at_trial(formula: sp.Expr, subject: sp.Expr | None) -> float:
    """A formula's value at the trial plan. One that gives k in terms of k is solved for it."""
    point = trial_point()
    value = guess = point.value(formula)
    if str(subject).startswith("k_"):
        for _ in range(100):
            if not guess > 0:
                break
            previous, guess = guess, point.moved(**{str(subject): guess}).value(formula)
            if isclose(previous, guess, rel_tol=1e-14):
                return float(guess)
    return float(value)


def without_value(*formulas: sp.Expr) -> list[sp.Symbol]:
    """The symbols of these formulas that are neither in Table 2 nor in a plan."""
    known = _with_stock_factors(trial_point().numbers)
    symbols = set().union(*(spelt_out(formula).free_symbols for formula in formulas))
    return sorted((symbol for symbol in symbols if symbol.name not in known), key=str)


def random_points(count: int, seed: int) -> list[Point]:
    """Points whose inputs lie up to tenfold either way from Table 2, each with a feasible plan.

    Args:
        count: How many.
        seed: Of the random generator.
    """
    rng = np.random.default_rng(seed)
    centre = table2()
    points = []
    for _ in range(count):
        row = {name: value * 10 ** rng.uniform(-1, 1) for name, value in centre.items()}
        idle = rng.uniform(0.02, 0.9, 2)
        row["P_1"], row["P_2"] = (row["D"] / (1 - idle)).tolist()
        lot_size = 10 ** rng.uniform(2, 5)
        k = rng.integers(1, 40, 3)
        stock_factors = np.append(0, idle) + 1 / k
        b = lot_size * np.minimum(stock_factors, 1) * rng.uniform(0.05, 0.95, 3)
        b[1] = min(b[1:])
        plan = (lot_size, *k.tolist(), *b.tolist())
        points.append(Point(row | dict(zip(_DECISIONS, plan, strict=True))))
    return points
