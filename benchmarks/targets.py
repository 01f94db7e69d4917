"""The speed targets, and whether a set of results meets them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

Figures = Mapping[str, Any]


@dataclass(frozen=True)
class Target:
    """A figure computed from one cost model's results, and the goal that it must reach."""

    work: str
    measure: str
    figure: Callable[[Figures], float]
    goal: float
    at_least: bool

    def met(self, results: Figures) -> bool:
        """Whether the figure reaches the goal."""
        figure = self.figure(results)
        return figure >= self.goal if self.at_least else figure <= self.goal

    @property
    def wording(self) -> str:
        """The goal in words."""
        return f"at {'least' if self.at_least else 'most'} {self.goal:,g}"


def rounded(figure: float) -> str:
    """Three significant digits, without an exponent."""
    return f"{figure:,.0f}" if figure >= 100 else format(Decimal(f"{figure:.3g}"), "f")


def _ratio(race: str, slow: str, fast: str = "invsc") -> Callable[[Figures], float]:
    return lambda results: results[race][slow] / results[race][fast]


def _table_against_scip(results: Figures) -> float:
    return results["three_stages"]["scip"] / results["table"]["invsc"]


def _percent_proven(results: Figures) -> float:
    return 100 * results["ten_stages"]["proven"] / results["ten_stages"]["chains"]


def _growth(results: Figures) -> float:
    return results["scale"][-1]["invsc"] / results["scale"][0]["invsc"]


_TABLE, _TEN, _LIMITS = "100,000 chains", "one ten-stage chain", "1,000 products"
_MILLION = "1,000,000 chains"
TARGETS = (
    Target(_TABLE, "speed-up on SCIP", _table_against_scip, 1000, True),
    Target(_TABLE, "speed-up on the grid", _ratio("table", "grid"), 30, True),
    Target("one three-stage chain", "speed-up on SCIP", _ratio("three_stages", "scip"), 50, True),
    Target(_TEN, "speed-up on SCIP", _ratio("ten_stages", "scip"), 50, True),
    Target(_TEN, "proven (%)", _percent_proven, 100, True),
    Target(_LIMITS, "gap (%)", lambda results: 100 * results["limits"]["gap"], 0.1, False),
    Target(_LIMITS, "slow-down from limits", _ratio("limits", "limited", "free"), 200, False),
    Target(_MILLION, "growth in time per row", _growth, 1.25, False),
    Target(_MILLION, "peak memory (GB)", lambda r: r["scale"][-1]["peak_bytes"] / 1e9, 1, False),
)
