"""The result tables, from which every output takes its columns.

Each quantity is defined once, in a table with a row for each product, each stage or each event.
A layout then picks columns by name, so the terminal, CSV, JSON, the workbook, the report and a
DataFrame cannot disagree.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from invsc.model.arrays import Floats, Indices, Mask
from invsc.model.columns import offsets
from invsc.model.cost_models import cost_model
from invsc.model.symbols import COUNTS, CYCLES, table3_row
from invsc.write.cells import BLANK, ResultColumn, text_column
from invsc.write.flows import flow_of
from invsc.write.instructions import Instructions
from invsc.write.solution import DAYS_A_YEAR, Solution

Columns = list[ResultColumn]

KINDS = ("setup", "ordering", "shipping", "holding", "shortage")
_HOW_OFTEN = ("frequency", "interval", "binding_rule")
_SIZES = ("shipment_size", "smallest_order", "largest_order")
_MOVES = ("cycles", "own_cycle", "run_size", "shipments", *_SIZES, "frequency")
_WHEN = ("most_owed", "reorder_point", "safety_stock", "reorder_at", "order_up_to")
_JOINT = ("supplier", "joins_every")
_TODAY = ("current_lot", "current_cost", "saving")

# A kind of cost is called by one of these words if the user's header for it has that word.
_OWN_WORDS = {
    "setup": ("changeover",),
    "holding": ("carrying", "storage"),
    "shortage": ("backorder", "backlog", "stockout"),
}
_MOST_VALUES = 3  # that are shown of the first product's stages


def pick(table: Mapping[str, ResultColumn], *names: str) -> Columns:
    """Those of the named columns that the table has, and that say something."""
    return [table[name] for name in names if name in table and table[name].shown]


def at_rows(columns: Sequence[ResultColumn], rows: Indices) -> Columns:
    """The table of these rows."""
    return [column.at(rows) for column in columns]


class Results:
    """The tables of one solution, each built when it is first asked for, and their layouts."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self.chains, self.plans, self.advice = solution.chains, solution.plans, solution.advice
        self.days = solution.source.days_per_period

    @cached_property
    def products(self) -> dict[str, ResultColumn]:
        """A row for each product."""
        solution, plans = self.solution, self.plans
        labels = [solution.label(index) for index in range(len(plans))]
        has_label = len(plans) > 1 or bool(plans.names[0])
        size, lots = self._words_for_lots()
        packed = self.chains.pack_size % 1 > 0
        table = _by_key(
            text_column("name", "product", plans.names),
            replace(text_column("product", "product", labels), shown=has_label),
            ResultColumn("lot_size", size, _as_typed(plans.lot_size, packed)),
            ResultColumn("cycle", "periods\nbetween", solution.cycles, decimals=4),
            ResultColumn("cycle_days", "days\nbetween", self._in_days(solution.cycles), decimals=1),
            ResultColumn("total_cost", "total", plans.total_cost),
            ResultColumn("lower_bound", "lower bound", plans.lower_bound),
        )
        table |= self._joint_orders()
        if self.advice is None:
            return table
        table["frequency"] = self._frequency("orders", lots, np.nan_to_num(1 / solution.cycles))
        table["interval"] = table["cycle_days" if self.days else "cycle"]
        current_lots = solution.source.current_lots
        if current_lots is None:
            current_lots = np.full(len(plans), np.nan)
        compared = _any_known(current_lots) or _any_known(self.advice.current_costs)
        return table | _by_key(
            text_column("binding_rule", "rule that\nbinds", self.advice.binding_rules),
            ResultColumn("current_lot", "current\nlot", current_lots, shown=compared),
            ResultColumn(
                "current_cost", "current\ncost", self.advice.current_costs, shown=compared
            ),
            ResultColumn("saving", "saving", self.advice.savings, shown=compared),
        )

    @cached_property
    def stages(self) -> dict[str, ResultColumn]:
        """A row for each stage of each product."""
        solution, chains, plans = self.solution, self.chains, self.plans
        buys = np.isnan(chains.production_rate)
        waits = bool(plans.backorders.any())
        own, packed = solution.in_own_units, (chains.pack_size % 1 > 0)[chains.owner]
        sizes = _as_typed(own(plans.shipment_size), packed)
        runs = np.where(buys, np.nan, own(plans.cycles * plans.lot_size[chains.owner]))
        own_cycles = plans.cycles * solution.cycles[chains.owner]
        skips = bool((plans.cycles > 1).any())
        counted = "shipments\nin its cycle" if skips else "shipments\nper lot"
        table = _by_key(
            text_column("stage", "stage", chains.stage_names),
            ResultColumn("shipments", counted, plans.shipments, 0, if_none=self._no_count()),
            ResultColumn("shipment_size", "shipment\nsize", sizes),
            ResultColumn("backorders", "backorders", own(plans.backorders), shown=waits),
            ResultColumn("most_owed", "backorders", own(plans.most_owed), shown=waits),
            ResultColumn(
                "run_size", "run\nsize", runs, shown=bool((plans.cycles[~buys] > 1).any())
            ),
            ResultColumn("cost", f"cost\n{solution.per_period}", plans.cost),
            # What a buying stage pays for its deliveries is, to a planner, the cost of ordering.
            self._cost("setup", plans.setup),
            self._cost("ordering", plans.shipping * buys),
            self._cost("shipping", plans.shipping * ~buys),
            self._cost("holding", plans.holding),
            self._cost("shortage", plans.shortage),
        )
        table["frequency"] = self._frequency("shipments", "shipments", plans.shipments / own_cycles)
        table["cycles"] = ResultColumn("cycles", "lots in\nits cycle", plans.cycles, 0, shown=skips)
        if skips:
            table |= self._own_cycles(own_cycles)
        table["all_shipping"] = ResultColumn("shipping", "shipping", plans.shipping)
        if self.advice is None:
            return table
        points, safety = own(self.advice.reorder_points), own(self.advice.safety_stocks)
        levels, orders = self.advice.top_up_levels, own(solution.advice_input("current_order"))
        guarded, tops_up = _any_known(safety), _any_known(levels)
        # A chain's CSV keeps these two columns, empty, where top-up levels take their place.
        has_points = _any_known(points) or (guarded and tops_up and solution.staged)
        reorder_at = points + np.nan_to_num(safety)
        return table | _by_key(
            ResultColumn("reorder_point", "reorder\npoint", points, shown=has_points),
            ResultColumn("safety_stock", "safety\nstock", safety, shown=guarded),
            ResultColumn("reorder_at", "reorder\nat", reorder_at, shown=guarded),
            ResultColumn("order_up_to", "top up\nto", levels, shown=tops_up),
            ResultColumn("current_order", "current\norder", orders, shown=_any_known(orders)),
        )

    @cached_property
    def events(self) -> dict[str, ResultColumn]:
        """A row for each event of each timetable; no columns unless those were asked for."""
        if self.advice is None or (events := self.advice.events) is None:
            return {}
        packed = (self.chains.pack_size % 1 > 0).repeat(np.diff(events.starts))
        return _by_key(
            ResultColumn("time", "time\n(periods)", events.time, decimals=4, shown=not self.days),
            ResultColumn("day", "day", self._in_days(events.time), shown=bool(self.days)),
            replace(text_column("stage", "stage", events.stage), shown=self.solution.staged),
            replace(text_column("action", "action", events.action), shown=True),
            ResultColumn("quantity", "quantity", _as_typed(events.quantity, packed)),
        )

    @cached_property
    def limits(self) -> Columns:
        """A row for each shared limit; no columns if there is none."""
        uses = self.solution.portfolio.limits
        if not uses:
            return []
        known = self.advice.peaks if self.advice else {}
        peaks = np.array([known.get(use.name, np.nan) for use in uses])
        return [
            text_column("name", "limit", [use.name for use in uses]),
            ResultColumn("limit", "allowed", np.array([use.limit for use in uses], dtype=float)),
            ResultColumn("used", "used", np.array([use.used for use in uses])),
            ResultColumn(
                "shadow_price", "shadow price", np.array([use.shadow_price for use in uses])
            ),
            *([ResultColumn("peak", "peak of stock", peaks)] if _any_known(peaks) else []),
        ]

    @cached_property
    def reading(self) -> Columns:
        """Which header became which parameter, in what unit, with the first product's values."""
        readings = self.solution.source.readings
        columns = [
            text_column("header", "header", [each.header for each in readings]),
            text_column("parameter", "read as", [each.parameter for each in readings]),
            text_column("values", "first product", [_values(each.values) for each in readings]),
            text_column("unit", "unit", [each.unit.removeprefix("text") for each in readings]),
            text_column("conversion", "conversion", [each.conversion for each in readings]),
        ]
        return [column for column in columns if column.shown]

    @property
    def summary(self) -> dict[str, str | float]:
        """What holds for the plans together."""
        portfolio = self.solution.portfolio
        keys = ("model", "total_cost", "lower_bound", "gap", "proven_optimal")
        return {key: getattr(portfolio, key) for key in keys} | {"method": self.solution.method}

    @property
    def costliest(self) -> Indices:
        """The products' positions, from the costliest down."""
        return np.argsort(-self.plans.total_cost, kind="stable")

    # The layout for programs.

    def flat(self) -> Columns:
        """The one table of a CSV file or a DataFrame. A timetable takes the plan's place."""
        if self.events:
            return self.timetable()
        if self.solution.source.wide:
            return self._as_table3()
        products, stages, owner = self.products, self.stages, self.plans.owner
        if self.advice is None:
            return [
                replace(products["name"], key="product").at(owner),
                stages["stage"],
                products["lot_size"].at(owner),
                *(stages[key] for key in ("shipments", "shipment_size", "backorders", "cost")),
                *at_rows(pick(products, "total_cost", "lower_bound", *_JOINT), owner),
            ]
        staged = self.solution.staged
        return [
            *at_rows(pick(products, "product"), owner),
            *(pick(stages, "stage") if staged else []),
            *at_rows(pick(products, "lot_size", "frequency", "interval"), owner),
            *([] if staged else pick(stages, "backorders", "reorder_point")),
            *at_rows(pick(products, "binding_rule"), owner),
            *(pick(stages, *_MOVES, "backorders", "reorder_point") if staged else []),
            *pick(stages, *KINDS),
            *(pick(stages, "cost") if staged else []),
            *at_rows(pick(products, "total_cost", *_TODAY), owner),
            *pick(stages, "safety_stock", "reorder_at", "order_up_to"),
            *at_rows(pick(products, *_JOINT), owner),
        ]

    def _as_table3(self) -> Columns:
        """A wide table gets the columns of the paper's Table 3."""
        plans, products = self.plans, self.products
        counts, levels = plans.shipments.reshape(-1, 3).T, plans.backorders.reshape(-1, 3).T
        cycles = plans.cycles.reshape(-1, 3).T
        row = table3_row(products["lot_size"].values, counts, levels, plans.total_cost, cycles)
        columns = [
            *(replace(name, key="product") for name in pick(products, "name")),
            *(ResultColumn(key, key, row[key], decimals=0 if key in COUNTS else 2) for key in row),
            *pick(products, "lower_bound", *_HOW_OFTEN, *_TODAY),
        ]
        if (cycles > 1).any():
            columns += [
                ResultColumn(key, key, own, 0) for key, own in zip(CYCLES, cycles, strict=True)
            ]
        return columns

    # The layouts for people.

    def names(self, *, described: bool) -> Columns:
        """What names each product: its label and, if wanted, the user's own columns of text."""
        return pick(self.products, "product") + (self._descriptions[0] if described else [])

    def lots(self) -> Columns:
        """How much and how often, for each product."""
        return [
            *pick(self.products, "lot_size", "frequency", "interval", *_JOINT),
            *([] if self.solution.staged else self._levels()),
            *pick(self.products, "binding_rule"),
        ]

    def costs(self) -> Columns:
        """Each product's cost by kind and in all, beside what it costs today."""
        firsts = self.plans.starts[:-1]
        by_kind = [
            replace(kind, values=np.add.reduceat(kind.values, firsts))
            for kind in pick(self.stages, *KINDS)
        ]
        totals = pick(self.products, "total_cost", *_TODAY)
        return by_kind + [column for column in totals if _any_known(column.values)]

    def instructions(self, products: Indices, *, described: bool) -> Columns:
        """What each stage of these products buys or makes, how much, how often and when."""
        stages = self.plans.stages_of(products)
        words = self._instructions.columns(stages)
        once = _first_rows(offsets(self.plans.lengths[products]), products)
        in_chains = bool((self.chains.lengths > 1).any())
        # The line of its flow names a lone chain.
        names = [] if in_chains and len(self.plans) == 1 else self.names(described=False)
        names = self.names(described=True) if described and self._descriptions[0] else names
        places = [self.stages["stage"], *(self._descriptions[1] if described else [])]
        owed = self.stages["most_owed"]
        owed = replace(owed, values=np.where(owed.values > 0, owed.values, np.nan))
        figures = pick(self.stages | {"owed": owed}, "safety_stock", "owed", "current_order")
        return [
            *at_rows(names, once),
            *at_rows(places if in_chains else [], stages),
            *pick(words, "does", "quantity", "how_often"),
            *at_rows(figures, stages),
            words["when"],
        ]

    def moves(self) -> Columns:
        """For a workbook: each stage's instructions, and then all its figures."""
        words = self._instructions.columns(np.arange(len(self.chains.stage_names)))
        return [
            self.stages["stage"],
            *self._descriptions[1],
            *words.values(),
            *pick(self.stages, *_MOVES),
            *self._levels(),
            *pick(self.stages, "cost", "current_order"),
        ]

    def flow(self) -> Columns:
        """Each product's flow of goods, if any has several stages."""
        if not (self.chains.lengths > 1).any():
            return []
        flows = [flow_of(self.chains, product) for product in range(len(self.plans))]
        return [text_column("flow", "flow", flows)]

    def timetable(self, products: Indices | None = None) -> Columns:
        """The events of these products, or of all; no columns unless they were asked for."""
        if self.advice is None or self.advice.events is None:
            return []
        starts = self.advice.events.starts
        owner = np.arange(len(self.plans)).repeat(np.diff(starts))
        columns = at_rows(pick(self.products, "product"), owner) + pick(self.events, *self.events)
        if products is None:
            return columns
        return at_rows(columns, np.concatenate([np.arange(*starts[n : n + 2]) for n in products]))

    def listed(self, most_rows: int) -> Indices | None:
        """The costliest products whose stages fill so many rows, or None if all of them fit."""
        order = self.costliest
        fitting = np.count_nonzero(np.cumsum(self.plans.lengths[order]) <= most_rows)
        listed = order[: max(fitting, 1)]
        return listed if len(listed) < len(order) else None

    def plan(self, products: Indices | None, *, described: bool) -> dict[str, Columns]:
        """The plan as a few narrow tables, by title. A choice of products gets fewer columns."""
        per_period, listed = self.solution.per_period, self._or_all(products)
        costs = self.costs()
        if products is not None:
            total = replace(self.products["total_cost"], heading=f"cost\n{per_period}")
            costs = [total, *pick(self.products, "saving")]
        if self.solution.coordinated:
            tables = {"What to do": self.instructions(listed, described=described)}
            rules = pick(self.products, "binding_rule")
            if len(self.plans) > 1 or rules:
                columns = [*self.names(described=False), *costs, *rules]
                tables[f"Cost {per_period}"] = at_rows(columns, listed)
            return tables
        lots = self.names(described=described) + self.lots()
        if products is not None:
            return {"How much and how often": at_rows(lots + costs, products)}
        costs = self.names(described=False) + costs
        return {"How much and how often": lots, f"Cost {per_period}": costs}

    def in_the_papers_terms(self, products: Indices | None = None) -> Columns:
        """For `invsc solve`: a row for each stage, and a total if there are several of each."""
        plans, products = self.plans, self._or_all(products)
        lengths = plans.lengths[products]
        totalled = (lengths > 1) & (len(plans) > 1)
        starts = offsets(lengths + totalled)
        is_total = np.zeros(starts[-1], dtype=bool)
        is_total[starts[1:][totalled] - 1] = True
        rows = np.full(starts[-1], BLANK)
        rows[~is_total] = plans.stages_of(products)
        headings = {
            "stage": "stage",
            "shipments": "shipments",
            "shipment_size": "size",
            "most_owed": "backorders",
            "cost": "cost",
        }
        stage, *decisions, cost = (
            replace(self.stages[name], heading=heading).at(rows)
            for name, heading in headings.items()
        )
        stage.values[is_total] = "(all stages)"
        cost.values[is_total] = plans.total_cost[products[totalled]]
        once = _first_rows(starts, products)
        lot = replace(self.products["lot_size"], heading="lot size").at(once)
        return [*at_rows(self.names(described=False), once), stage, lot, *decisions, cost]

    # Parts of the tables.

    @cached_property
    def _instructions(self) -> Instructions:
        assert self.advice is not None
        return Instructions(self.solution, self.advice, self.stages)

    def _or_all(self, products: Indices | None) -> Indices:
        return np.arange(len(self.plans)) if products is None else products

    def _levels(self) -> Columns:
        """The stock levels that say when to order, without any column that is empty."""
        return [column for column in pick(self.stages, *_WHEN) if _any_known(column.values)]

    def _joint_orders(self) -> dict[str, ResultColumn]:
        """For each product, the order that it shares and how often it joins it."""
        joint = self.solution.joint
        if joint is None:
            return {}
        names = [joint.suppliers[order] if order >= 0 else "" for order in joint.order.tolist()]
        multiples = np.where(joint.order >= 0, joint.multiples, np.nan)
        return _by_key(
            text_column("supplier", "supplier", names),
            ResultColumn("joins_every", "joins 1\norder in", multiples, decimals=0),
        )

    @cached_property
    def _descriptions(self) -> tuple[Columns, Columns]:
        """The user's columns of text that describe a product, and those that describe a stage."""
        firsts, owner = self.plans.starts[:-1], self.plans.owner
        of_products, of_stages = [], []
        for header, texts in self.solution.source.descriptions.items():
            column = text_column(header, header, texts)
            first = column.at(firsts)
            if ((column.values == first.values[owner]) | (column.values == "")).all():
                of_products.append(first)
            else:
                of_stages.append(column)
        return of_products, of_stages

    def _own_cycles(self, lengths: Floats) -> dict[str, ResultColumn]:
        """How long each stage's cycle is, and the quantities that are not the plan's lot."""
        chains, plans, owner = self.chains, self.plans, self.plans.owner
        length = ResultColumn("own_cycle", "periods in\nits cycle", lengths, 4)
        if self.days:
            length = ResultColumn("own_cycle_days", "days in\nits cycle", self._in_days(lengths), 1)
        made, skips = chains.production_rate > 0, plans.cycles > 1
        # A store's order is smallest when no slow outlet is due, and largest when all are.
        firsts = plans.starts[:-1]
        deliveries = np.where(skips & ~chains.any_stage(made)[owner], plans.shipment_size, 0.0)
        due, mean = (np.add.reduceat(x, firsts) for x in (deliveries, deliveries / plans.cycles))
        smallest, largest = np.full((2, len(owner)), np.nan)
        smallest[firsts] = np.where(due > 0, plans.lot_size - mean, np.nan)
        largest[firsts] = smallest[firsts] + due
        return {"own_cycle": length} | _by_key(
            ResultColumn("smallest_order", "smallest\norder", smallest, shown=_any_known(smallest)),
            ResultColumn("largest_order", "largest\norder", largest, shown=_any_known(largest)),
        )

    def _words_for_lots(self) -> tuple[str, str]:
        """What a planner calls the size of a lot, and the lots."""
        made = ~np.isnan(self.chains.production_rate)
        if self.solution.staged:
            return "lot size", "lots"
        if made.any():
            return "lot size", "runs" if made.all() else "orders or runs"
        return "order\nquantity", "orders"

    def _no_count(self) -> NDArray[np.object_]:
        """For each stage, what to show if it has no number of shipments."""
        words = np.full(len(self.chains.stage_names), "continuous", dtype=object)
        if cost_model(self.plans.model).timetable is not None:
            # The shipments of a producer that supplies buyers are counted as their deliveries.
            next_buys = np.append(np.isnan(self.chains.production_rate[1:]), False)
            next_buys[self.chains.starts[1:] - 1] = False
            words[next_buys] = ""
        return words

    def _in_days(self, periods: Floats) -> Floats:
        return periods * (self.days or np.nan)

    def _frequency(self, key: str, noun: str, per_period: Floats) -> ResultColumn:
        if self.days:
            per_year = per_period * (DAYS_A_YEAR / self.days)
            return ResultColumn(f"{key}_per_year", f"{noun}\na year", per_year)
        return ResultColumn(f"{key}_per_period", f"{noun}\nper period", per_period)

    def _cost(self, kind: str, costs: Floats) -> ResultColumn:
        headers = self.solution.source.headers
        header = (headers.get(f"{kind}_cost") or headers.get(f"{kind}_rate", "")).lower()
        word = next((word for word in _OWN_WORDS.get(kind, ()) if word in header), kind)
        return ResultColumn(kind, word, costs, shown=bool(costs.any()))


def _by_key(*columns: ResultColumn) -> dict[str, ResultColumn]:
    return {column.key: column for column in columns}


def _any_known(numbers: Floats) -> bool:
    return not np.isnan(numbers).all()


def _as_typed(quantities: Floats, packed: Mask) -> Floats:
    """Multiples of a pack without the error of binary fractions: 6 of 362.15 are 2172.9."""
    if not packed.any():
        return quantities
    rounded = quantities.copy()
    rounded[packed] = [float(f"{quantity:.15g}") for quantity in quantities[packed].tolist()]
    return rounded


def _first_rows(starts: Indices, products: Indices) -> Indices:
    """Each product's position in the first of its rows, and `BLANK` in the others."""
    rows = np.full(starts[-1], BLANK)
    rows[starts[:-1]] = products
    return rows


def _values(values: tuple[str | float | None, ...]) -> str:
    if len(values) > _MOST_VALUES:
        values = tuple(value for value in values if value is not None) or (None,)
    rest = ["..."] if len(values) > _MOST_VALUES else []
    return "; ".join([*map(_value, values[:_MOST_VALUES]), *rest])


def _value(value: str | float | None) -> str:
    if value is None or isinstance(value, str):
        return value or "-"
    if 1e6 <= value < 1e15:
        return f"{value:,.0f}"
    return f"{value:,.4g}" if value < 1 else f"{value:,.7g}"
