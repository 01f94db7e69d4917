"""A chain's plan in words: what each stage does, how often and when."""

import math
from collections.abc import Mapping

import numpy as np

from invsc.model.arrays import Indices
from invsc.model.display import readable
from invsc.model.roles import producer_fed, serves_customers, stores
from invsc.model.timing import head_starts
from invsc.write.cells import ResultColumn, text_column
from invsc.write.solution import Advice, Solution


class Instructions:
    """The words for each stage. `stages` is the table of their figures, in their own units."""

    def __init__(
        self, solution: Solution, advice: Advice, stages: Mapping[str, ResultColumn]
    ) -> None:
        self.solution, self.advice = solution, advice
        self.chains, self.plans = solution.chains, solution.plans
        self.figures = {key: column.values for key, column in stages.items()}
        self.names, self.owner = self.chains.stage_names, self.chains.owner
        self.makes, self.fed = self.chains.production_rate >= 0, producer_fed(self.chains)
        self.serves, self.is_store = serves_customers(self.chains), stores(self.chains)
        self.on_calendar = self.chains.any_stage(~np.isnan(advice.top_up_levels))
        self.head_starts = head_starts(self.chains, self.plans) * solution.cycles[self.owner]

    def columns(self, stages: Indices) -> dict[str, ResultColumn]:
        """A row for each of these stages."""
        quantities = np.where(self.makes, self.figures["run_size"], self.figures["shipment_size"])
        does, how_often, when = [], [], []
        for j in stages.tolist():
            active = self.chains.demand[self.owner[j]] > 0
            does.append("makes" if self.makes[j] else "buys" if self._is_bought(j) else "gets")
            how_often.append(self._how_often(j) if active else "never")
            when.append(self._when(j) if active else "")
        return {
            "does": text_column("does", "does", does),
            "quantity": ResultColumn("quantity", "quantity", quantities[stages]),
            "how_often": text_column("how_often", "how often", how_often),
            "when": text_column("when", "when", when),
        }

    def _is_bought(self, j: int) -> bool:
        """Whether a buying stage's goods come from outside the chain."""
        return bool(self.fed[j] >= 0 or j == self.chains.starts[self.owner[j]])

    def _how_often(self, j: int) -> str:
        cycle = self.solution.cycles[self.owner[j]] * self.plans.cycles[j]
        if self.makes[j]:
            return f"every {self.solution.duration(cycle)}"
        count, user = self.plans.shipments[j], self.fed[j]
        if user < 0 or count == 1:
            return f"every {self.solution.duration(cycle / count)}"
        run = cycle * self.chains.demand[self.owner[j]] / self.chains.production_rate[user]
        return f"{count:,.0f} a run, {self.solution.duration(run / count)} apart"

    def _when(self, j: int) -> str:
        if self.makes[j]:
            count, size = self.plans.shipments[j], self.figures["shipment_size"][j]
            loads = f"; ship {count:,.0f} loads of {readable(size)}" if count > 1 else ""
            return self._when_to_start(j) + loads
        if self.on_calendar[self.owner[j]]:
            return self._on_calendar(j)
        level, lead_time = self.figures["reorder_at"][j], self.chains.lead_time[j]
        if not math.isnan(level):
            return f"order at a {'chain ' if self.is_store[j] else ''}stock of {readable(level)}"
        if (user := self.fed[j]) >= 0:
            start = f"{self._runs_served(j)} of {self.names[user]}"
            first = "first " if self.plans.shipments[j] > 1 else ""
            if math.isnan(lead_time):
                return f"{first}due at the start of {start}"
            return f"{first}order {self.solution.duration(lead_time)} before {start}"
        if self.is_store[j]:
            return "due as the later stages need it"
        if self.solution.shares_an_order[self.owner[j]]:
            return f"with {self._orders_joined(j)}, due {self._as_stock_ends(j)}"
        return f"due {self._as_stock_ends(j)}"

    def _when_to_start(self, j: int) -> str:
        ahead, level = self.head_starts[j], self.figures["reorder_at"][j]
        if not math.isnan(level):
            return f"release a run at a stock of {readable(level)}"
        if self.fed[j] >= 0:
            event = f"{self._runs_served(j)} of {self.names[self.fed[j]]}"
        elif not self.serves[j]:
            event = f"{_every(self.plans.shipments[j + 1])} load leaves for {self.names[j + 1]}"
        elif self.plans.shipments[j] > 0:
            event = "the first load is due" if self.plans.shipments[j] > 1 else "the lot is due"
        else:
            return f"start {self._as_stock_ends(j)}"
        if not ahead:
            return f"start {'with' if self.fed[j] >= 0 else 'as'} {event}"
        time = self.solution.duration(abs(ahead))
        return f"start {time} {'before' if ahead > 0 else 'after'} {event}"

    def _on_calendar(self, j: int) -> str:
        count = self.plans.shipments[j]
        if self.is_store[j] and self._is_bought(j):
            return "order what tops up the outlets"
        if self.is_store[j]:
            return "take each order" + (f" in {count:,.0f} deliveries" if count > 1 else " whole")
        level = readable(self.figures["order_up_to"][j])
        parts = f", in {count:,.0f} deliveries" if count > 1 else ""
        return f"top up to {level} with {self._orders_joined(j)}{parts}"

    def _orders_joined(self, j: int) -> str:
        product, joint = self.owner[j], self.solution.joint
        if joint is None or joint.order[product] < 0:
            return f"{_every(self.plans.cycles[j])} order"
        supplier = joint.suppliers[joint.order[product]]
        return f"{_every(joint.multiples[product])} order{f' from {supplier}' if supplier else ''}"

    def _runs_served(self, j: int) -> str:
        return f"{_every(self.plans.cycles[j] / self.plans.cycles[self.fed[j]])} run"

    def _as_stock_ends(self, j: int) -> str:
        owed, reserve = self.figures["backorders"][j], self.figures["safety_stock"][j]
        if owed:
            return f"when {readable(owed)} are owed"
        return f"as stock falls to {readable(reserve)}" if reserve > 0 else "as stock runs out"


def _every(number: float) -> str:
    """Such as "each", "every 2nd" or "every 11th"."""
    n = round(number)
    ending = "th" if n % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(n % 10, "th")
    return "each" if n == 1 else f"every {n:,}{ending}"
