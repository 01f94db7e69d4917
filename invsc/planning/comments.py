"""The sentences that go with a planner's plan, gathered as each piece of advice is worked out."""

from dataclasses import dataclass, field

import numpy as np

from invsc.model.arrays import Mask
from invsc.model.display import and_more
from invsc.write.solution import Solution


@dataclass
class Comments:
    """A warning says why a plan may mislead, and precedes it. A remark says how to act on it."""

    solution: Solution
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def products(self, marked: Mask) -> str:
        """Names the first of the marked products, and counts the others."""
        return self.solution.label(int(marked.argmax())) + _others(marked)

    def stages(self, marked: Mask, first: int | None = None) -> str:
        """Names one of the marked stages, by default the first, and counts the others."""
        chains, first = self.solution.chains, int(marked.argmax()) if first is None else first
        product = chains.owner[first]
        name = self.solution.label(product)
        if chains.lengths[product] > 1:
            name += f" at {chains.stage_names[first]}"
        return name + _others(marked)


def _others(marked: Mask) -> str:
    return and_more(int(np.count_nonzero(marked)) - 1)
