"""The findings on the constraints, which compare sets of allowed values and not formulas."""

import sympy as sp

from algebra.constraints import RULE_9, RULES, allowed_gaps, binary_gaps, degree, fractional_gaps
from algebra.finding import Finding


def constraint_findings() -> list[Finding]:
    """Equations 9, 10 and 15-20."""
    section = "total-cost.ipynb#the-constraint-on-backorders"
    domains = "total-cost.ipynb#bounds-left-unstated"
    # b_i <= b_f, for gaps up to the big number M.
    wanted, not_below = sp.Interval(0, 1), sp.Interval(0, sp.oo)
    rule_9, binary = allowed_gaps([RULE_9]), binary_gaps(RULES.values())
    on, off = allowed_gaps([RULES[15]], 1), allowed_gaps([RULES[16]], 0)
    linear = {
        "section": section,
        "printed": "$b_f = b_f y + b_i (1 - y)$",
        "derived": r"$b_i \le b_f$",
        "reading": "it is taken as a nonlinear constraint, since it multiplies variables",
        "holds_under_reading": binary == wanted,
        "measured": "the highest degree in $b_i$, $b_f$ and $y$",
        "derived_value": 1.0,
        "kind": "mathematics",
        "mend": r"replace the three constraints and $y$ by $b_i \le b_f$",
    }
    highest = max(map(degree, RULES.values()))
    return [
        Finding(
            id="eq09",
            claim="The manufacturer backorders no more than the distributor",
            section=section,
            printed=r"if $b_f \le b_i$ then $b_f = b_i$",
            derived=r"$b_i \le b_f$",
            holds_as_printed=rule_9 == not_below,
            measured="the least $(b_f - b_i)/M$ allowed",
            printed_value=float(rule_9.inf),
            derived_value=float(not_below.inf),
        ),
        *(
            Finding(
                id=name,
                claim=claim,
                holds_as_printed=found == 1 and binary == wanted,
                printed_value=float(found),
                **linear,
            )
            for name, claim, found in (
                ("eq10", "Three constraints that make (9) linear", highest),
                ("eq17", "The third of the constraints that make (9) linear", degree(RULES[17])),
            )
        ),
        Finding(
            id="eq15",
            claim=r"$y = 1$ enforces $b_i \le b_f$, and $y = 0$ lifts that",
            section=section,
            printed=r"$b_f + M(1 - y) \ge b_i$",
            derived=r"$b_i \le b_f$ at $y = 1$",
            holds_as_printed=on == not_below and allowed_gaps([RULES[15]], 0).inf == -1,
            measured="the least $(b_f - b_i)/M$ allowed at $y = 1$",
            printed_value=float(on.inf),
            derived_value=float(not_below.inf),
        ),
        Finding(
            id="eq16",
            claim=r"$y = 0$ enforces $b_f \le b_i$, and $y = 1$ lifts that",
            section=section,
            printed=r"$b_f - M y \le b_i$",
            derived=r"$b_f \le b_i$ at $y = 0$",
            holds_as_printed=off == sp.Interval(-sp.oo, 0)
            and allowed_gaps([RULES[16]], 1).sup == 1,
            measured="the greatest $(b_f - b_i)/M$ allowed at $y = 0$",
            printed_value=float(off.sup),
            derived_value=0.0,
        ),
        Finding(
            id="eq18",
            claim="Shipment counts are integers",
            section=domains,
            printed=r"$k_i, k_r, k_f \in \text{int}$",
            reading=r"each is at least 1",
        ),
        Finding(
            id="eq19",
            claim="The lot size and backorder levels are real",
            section=domains,
            printed=r"$Q, b_i, b_r, b_f \in \text{real}$",
            reading=r"$Q > 0$ and $0 \le b \le Qg$ at every stage",
        ),
        Finding(
            id="eq20",
            claim="The values of $y$ with which (15)-(17) express (9)",
            section=section,
            printed=r"$y \in (0, 1)$",
            derived=r"$y \in \{0, 1\}$",
            holds_as_printed=wanted.is_subset(fractional_gaps()) is True,
            reading="$y$ is 0 or 1, as the text says, and not between them",
            holds_under_reading=binary == wanted,
            measured="the greatest $(b_f - b_i)/M$ allowed",
            printed_value=float(fractional_gaps().sup),
            derived_value=float(binary.sup),
            kind="typesetting",
            mend="write braces for the round brackets",
        ),
    ]
