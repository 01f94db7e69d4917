"""The flow of goods that was read, in one line: who supplies whom, or who shares an order."""

import numpy as np

from invsc.model.arrays import Indices
from invsc.model.columns import ChainColumns
from invsc.model.display import and_more
from invsc.write.solution import JointOrders, Solution

_MOST_LINES = 6
_MOST_EXAMINED = 300  # chains, among which those with the same flow are counted
_MOST_NAMES = 8  # side by side in one line


def flow_lines(solution: Solution, products: Indices | None = None) -> list[str]:
    """A line for each flow among these products or all, and for each order that they share."""
    chains, joint = solution.chains, solution.joint
    products = np.arange(len(chains)) if products is None else products
    with_stages = products[chains.lengths[products] > 1]
    alike: dict[str, list[int]] = {}
    for product in with_stages[:_MOST_EXAMINED].tolist():
        alike.setdefault(flow_of(chains, product), []).append(product)
    is_whole, lines = len(with_stages) <= _MOST_EXAMINED, []
    for flow, (first, *others) in alike.items():
        more = and_more(len(others)) if is_whole else ""
        named = len(chains) > 1 or chains.names[first]
        lines.append(f"{solution.label(first)}{more}: {flow}" if named else flow)
    if joint is not None:
        orders = np.unique(joint.order[products])
        lines += [_order_line(solution, joint, n) for n in orders[orders >= 0][: _MOST_LINES + 1]]
    if len(lines) > _MOST_LINES or not is_whole:
        lines[_MOST_LINES - 1 :] = ["The sheet 'plans' of a workbook has those of all products."]
    return lines


def flow_of(chains: ChainColumns, product: int) -> str:
    """Which stage supplies which, such as "top + legs → assembly → north, south"."""
    stages = slice(*chains.starts[product : product + 2].tolist())
    makes = (chains.production_rate[stages] >= 0).tolist()
    is_outlet = (chains.demand_share[stages] > 0).tolist()
    last_producer = max((place for place, made in enumerate(makes) if made), default=-1)
    so_far, materials, outlets = "", [], []
    for place, name in enumerate(chains.stage_names[stages]):
        if is_outlet[place]:
            outlets.append(name)
        elif place < last_producer and not makes[place]:
            materials.append(name)
        else:
            earlier = f"({so_far})" if materials and " → " in so_far else so_far
            inputs = _side_by_side([earlier, *materials] if earlier else materials, " + ")
            so_far, materials = f"{inputs} → {name}" if inputs else name, []
    return " → ".join(filter(None, [so_far, _side_by_side(outlets, ", ")]))


def _order_line(solution: Solution, joint: JointOrders, order: int) -> str:
    items = np.flatnonzero(joint.order == order).tolist()
    interval = solution.duration(solution.cycles[items[0]] / joint.multiples[items[0]])
    names = _side_by_side([solution.label(item) for item in items], ", ")
    supplier = f" from {joint.suppliers[order]}" if joint.suppliers[order] else ""
    return f"One order{supplier} every {interval}, shared by {names}"


def _side_by_side(names: list[str], separator: str) -> str:
    if len(names) > _MOST_NAMES:
        names = [*names[: _MOST_NAMES - 1], f"{len(names) - _MOST_NAMES + 1:,} more"]
    return separator.join(names)
