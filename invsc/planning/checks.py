"""Check a plan against the results that its sheet has of its own."""

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.model.columns import PlanColumns
from invsc.model.display import readable
from invsc.planning.comments import Comments
from invsc.planning.comparing import NO_RULES, solved_again
from invsc.write.solution import Solution

_SAME_LOT = 0.01  # a sheet's own answer may be off by this share, or be rounded to a whole number


def check_plans(
    solution: Solution, reorder_points: Floats, safety_stocks: Floats, comments: Comments
) -> None:
    """Warn of each result that suggests a misread input."""
    _check_stated_lots(solution, comments)


def _check_stated_lots(solution: Solution, comments: Comments) -> None:
    """Warn where the sheet's own answer is neither our plan nor our plan without rules."""
    stated, chains = solution.advice_input("stated_lot"), solution.chains
    given = (stated > 0) & (chains.demand > 0)[chains.owner]
    if not given.any():
        return
    differs = given & ~_agrees(stated, solution.plans)
    unruled = solved_again(solution, chains.any_stage(differs), **NO_RULES)
    differs &= ~_agrees(stated, unruled)
    if not differs.any():
        return
    first = int(differs.argmax())
    product = chains.owner[first]
    ours = solution.plans.lot_size[product]
    cure = "Check what was read: an input may be missing, in another unit, or from another cell."
    if chains.lengths[product] > 1:
        ours = np.nan_to_num(solution.plans.shipment_size[first], nan=ours)
        cure = f"A formula for one stage leaves out what that stage costs the others. {cure}"
    comments.warnings.append(
        f"For {comments.stages(differs)}, the sheet's own lot is {readable(stated[first])}, but "
        f"ours is {readable(ours)}. {cure}"
    )


def _agrees(stated: Floats, plans: PlanColumns) -> Mask:
    """Whether each stage's stated quantity is the lot, or its own shipment."""
    rounding = np.where(stated % 1 == 0, 1.0, 0.05)
    slack = np.maximum(_SAME_LOT * stated, rounding)
    as_lot: Mask = np.abs(plans.lot_size[plans.owner] - stated) < slack
    return as_lot | (np.abs(plans.shipment_size - stated) < slack)
