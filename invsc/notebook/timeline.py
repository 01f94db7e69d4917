"""A physical plan as a picture: its timetable, with the stock under it. Needs `invsc[report]`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from invsc.model.arrays import Floats
from invsc.model.chain import Chain
from invsc.model.curves import StockCurve
from invsc.model.errors import positive, refusal
from invsc.model.events import Event
from invsc.model.physical import layout
from invsc.model.plan import Plan
from invsc.model.simulator import replay_stages
from invsc.model.timetable import events_by_stage, lots_spanned
from invsc.notebook.figures import COLOURS, new_figure
from invsc.notebook.plots import plain_label, plot_stock_curve, stage_colour

_MOST_LANES = 6
_MOST_MARKERS = 60  # of one kind across the figure; more would overlap
_MOST_CYCLES = 12
_FAINT = 0.25
_MARKERS: dict[str, dict[str, Any]] = {
    "order": {"marker": "o", "fillstyle": "none"},
    "receive": {"marker": "v"},
    "ship": {"marker": "^"},
}
_BELOW_MIDDLE = {"order": -0.06, "receive": 0.2, "ship": 0.2}  # in heights of a lane
_TRANSIT = "transit"


class _Lane(NamedTuple):
    """A row of the timetable, with its panel of stock."""

    name: str
    positions: Sequence[int]


class _Window(NamedTuple):
    """The time that the figure shows, in the figure's unit."""

    left: float
    right: float
    cycle: float

    @property
    def cycle_starts(self) -> Floats:
        """The start of every cycle in view, and of one more on each side."""
        first, last = self.left // self.cycle, self.right // self.cycle
        return self.cycle * np.arange(first - 1, last + 2)


def timeline_figure(
    chain: Chain, plan: Plan, *, time_scale: float = 1.0, unit: str = "periods"
) -> Figure:
    """One lot's runs and shipments, and below them each stage's stock. Pass it to `show_figure`.

    The lots before and after are drawn faintly, and count in the stock. A backlog is hatched. A
    line joins a shipment's departure to its arrival, and goods in transit are in no stage's stock.
    In a chain of more than six stages, the later outlets or stages share a row and a panel. At
    most twelve cycles are shown.

    Args:
        chain: The chain that the plan was made for, with a demand above zero.
        plan: A plan of the physical or the integer-ratio model.
        time_scale: How many of `unit` make a period, such as 365 for days in a year.
        unit: What to call the unit of time.
    """
    events = events_by_stage(chain, plan)
    scale = positive(time_scale, "time_scale")
    if chain.demand == 0:
        raise refusal(None, "demand", "is 0, so nothing happens", "Draw a product with demand")
    curves = replay_stages(chain, plan, events)
    events = [[event._replace(time=scale * event.time) for event in own] for own in events]
    window = _window(events, scale * lots_spanned(plan) * plan.lot_size / chain.demand)
    suppliers = layout(chain).suppliers

    lanes = _lanes(chain)
    heights = [0.46 * len(lanes) + 0.1] + [0.7] * len(lanes)
    height = sum(heights) + 0.3 * len(lanes) + 1
    figure, (top, *panels) = new_figure(
        len(heights), height=height, height_ratios=heights, sharex=True
    )
    for row, (lane, panel) in enumerate(zip(lanes, panels, strict=True)):
        in_lane = [event for position in lane.positions for event in events[position]]
        _draw_run(top, row, in_lane, window)
        _draw_markers(top, row, in_lane, window)
        # The first stage and the materials order from outside the chain, where nothing is drawn.
        travelling = [
            events[position]
            for position in lane.positions
            if suppliers[position] is not None and chain.stages[position].lead_time
        ]
        _draw_transit(top, row, travelling)
        name = plain_label(lane.name)
        top.text(0.005, row - 0.22, name, size=10, transform=top.get_yaxis_transform())
        stock = _added([curves[position] for position in lane.positions])
        _draw_stock(panel, row, replace(stock, name=lane.name, times=scale * stock.times), window)

    top.set(xlim=(window.left, window.right), ylim=(len(lanes) - 0.55, -0.75), yticks=[])
    top.spines.left.set_visible(False)
    top.locator_params(axis="x", nbins=6)
    panels[-1].set_xlabel(f"time ({plain_label(unit)})")
    figure.supylabel("stock (units)", size="medium", y=0.4)
    actions = {event.action for own in events for event in own}
    _legend(figure, actions, transit=any(drawn.get_gid() == _TRANSIT for drawn in top.collections))
    return figure


def _window(events: list[list[Event]], cycle: float) -> _Window:
    moves = [event.time for own in events for event in own if event.action != "order"]
    # Orders placed more than a cycle ahead would squeeze the rest; those of later lots show.
    left = max(min(moves) - cycle, 0)
    right = max(max(moves), min(moves) + 1.25 * cycle) + 0.25 * cycle
    right = min(right, left + _MOST_CYCLES * cycle)
    margin = 0.02 * (right - left)
    return _Window(left - margin, right, cycle)


def _lanes(chain: Chain) -> list[_Lane]:
    size = len(chain.stages)
    upstream = size - layout(chain).roles.count("outlet")
    room_for_outlets = max(_MOST_LANES - upstream, 1)
    outlets = _fitted(chain, range(upstream, size), room_for_outlets, "outlets")
    return _fitted(chain, range(upstream), _MOST_LANES - len(outlets), "stages") + outlets


def _fitted(chain: Chain, positions: range, room: int, kind: str) -> list[_Lane]:
    """A lane for each stage, or for as many as leave one of the `room` lanes to the rest."""
    if len(positions) <= room:
        return [_Lane(chain.stages[position].name, [position]) for position in positions]
    alone, rest = positions[: room - 1], positions[room - 1 :]
    if alone:
        kind = f"more {kind}"
    return [*_fitted(chain, alone, room, kind), _Lane(f"{len(rest):,} {kind}", rest)]


def _times(events: list[Event], action: str) -> Floats:
    return np.array([event.time for event in events if event.action == action])


def _draw_run(axes: Axes, row: int, events: list[Event], window: _Window) -> None:
    starts, stops = _times(events, "start"), _times(events, "stop")
    if not len(starts):
        return
    if len(starts) > _MOST_MARKERS:
        starts, stops = starts.min(keepdims=True), stops.max(keepdims=True)
    every_lot = np.add.outer(window.cycle_starts, starts % window.cycle)
    for times, alpha in ((every_lot, _FAINT), ([starts], 1)):
        bars = [bar for lot in times for bar in zip(lot, stops - starts, strict=True)]
        axes.broken_barh(
            bars, (row - 0.12, 0.18), color=stage_colour(row), alpha=alpha, linewidth=0.5
        )


def _draw_markers(axes: Axes, row: int, events: list[Event], window: _Window) -> None:
    for action, style in _MARKERS.items():
        this_lot = _times(events, action)
        phases = _thinned(this_lot % window.cycle, window)
        every_lot = np.add.outer(window.cycle_starts, phases).ravel()
        for times, alpha in ((every_lot, _FAINT), (this_lot, 1)):
            in_view = (window.left <= times) & (times <= window.right)
            shown = _thinned(times[in_view], window)
            heights = np.full(len(shown), row + _BELOW_MIDDLE[action])
            axes.plot(shown, heights, linestyle="", color=stage_colour(row), alpha=alpha, **style)


def _draw_transit(axes: Axes, row: int, stages: list[list[Event]]) -> None:
    """Join each order, at which a shipment leaves the stage before, to its delivery."""
    lines = [
        [(leaves, row + _BELOW_MIDDLE["order"]), (arrives, row + _BELOW_MIDDLE["receive"])]
        for own in stages
        for leaves, arrives in zip(_times(own, "order"), _times(own, "receive"), strict=True)
    ]
    if lines:
        shown = lines[:: len(lines) // _MOST_MARKERS + 1]
        axes.add_collection(
            LineCollection(shown, color=stage_colour(row), linewidth=1, gid=_TRANSIT)
        )


def _draw_stock(axes: Axes, row: int, curve: StockCurve, window: _Window) -> None:
    plot_stock_curve(axes, _repeated(curve, window), colour=stage_colour(row))
    axes.set(xlabel="", ylabel="")
    axes.locator_params(axis="y", nbins=3)
    axes.yaxis.set_major_formatter("{x:,.10g}")


def _thinned(times: Floats, window: _Window) -> Floats:
    """The times, or one in each marker's width if there are too many."""
    if len(times) <= _MOST_MARKERS:
        return times
    width = (window.right - window.left) / _MOST_MARKERS
    _, firsts = np.unique(times // width, return_index=True)
    return times[firsts]


def _added(curves: list[StockCurve]) -> StockCurve:
    """The stock and the backlog of several stages together, at evenly spaced times."""
    if len(curves) == 1:
        return curves[0]
    times = np.linspace(0, curves[0].times[-1], 150)
    levels, backlog = np.zeros((2, len(times)))
    for curve in curves:
        net = np.interp(times, curve.times, curve.levels)
        levels += net
        if curve.backlog is None:
            backlog -= net.clip(max=0)
        else:
            backlog += np.interp(times, curve.times, curve.backlog)
    return replace(curves[0], times=times, levels=levels, backlog=backlog)


def _repeated(curve: StockCurve, window: _Window) -> StockCurve:
    """The curve in each cycle, from the corner before the window to the one after it."""
    times = np.add.outer(window.cycle_starts, curve.times).ravel()
    first, last = np.searchsorted(times, [window.left, window.right])
    corners = np.arange(len(times))[first - 1 : last + 1]
    in_cycle = corners % len(curve.times)
    backlog = None if curve.backlog is None else curve.backlog[in_cycle]
    return replace(curve, times=times[corners], levels=curve.levels[in_cycle], backlog=backlog)


def _legend(figure: Figure, actions: set[Any], *, transit: bool) -> None:
    grey = COLOURS["grey"]
    keys: list[Artist] = []
    if "start" in actions:
        keys.append(Patch(color=grey, label="run"))
    for action, style in _MARKERS.items():
        if action in actions:
            keys.append(Line2D([], [], linestyle="", color=grey, label=action, **style))
    if transit:
        keys.append(Line2D([], [], color=grey, linewidth=1, label=_TRANSIT))
    spacing = {"handletextpad": 0.3, "columnspacing": 0.7, "handlelength": 1.2}
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), **spacing)
