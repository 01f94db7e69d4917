"""The smallest change that corrects each printed line that does not hold.

A slip is a misprint if a neighbouring line has it right and no later algebra depends on it. It may
be the paper's or that of the text we worked from. Any other slip is one of the faults below. That
sorting is our judgement; whether a change does correct its line is computed.
"""

from typing import Literal, NamedTuple

# "short triangle": (6) and (8) charge for stock during the share g of a cycle, which squares g.
# "lost square": (23) and (24) differentiate g where (22) has g squared.
# "twice": (21) moves H b to the left of a condition, and also leaves it on the right.
# "last line": the last line of (21) does not solve the condition above it.
Fault = Literal["short triangle", "lost square", "twice", "last line"]


class Slip(NamedTuple):
    """A fault or a misprint (None), and its correction: in words, and as edits to the text."""

    fault: Fault | None
    correction: str
    edits: dict[str, str]


def _brackets(holding: str, shortage: str) -> Slip:
    edits = {
        f"{shortage} + {holding}/": f"({shortage} + {holding})/",
        f"/{shortage} + 2*{holding}": f"/({shortage} + 2*{holding})",
    }
    return Slip(None, r"restore the brackets that (22) has in $\tilde{c}$", edits)


def _times(g: str) -> Slip:
    return Slip("short triangle", f"divide both times by ${g}$", {"/D": f"/(D*{g})"})


def _stock_cost(g: str) -> Slip:
    return Slip("short triangle", f"write $2D{g}$ for each $2D$", {"2*D": f"2*D*{g}"})


def _twice(b: str) -> Slip:
    return Slip("twice", f"delete $-{b}$ on the right", {f" - {b})": ")"})


def _chain_rule(stage: str) -> Slip:
    correction = rf"multiply $\tilde{{c}}_{stage}$ by $2 g_{stage}$"
    return Slip("lost square", correction, {f"ctilde_{stage}": f"(2*g_{stage}*ctilde_{stage})"})


_SQUARES = Slip("lost square", "square $g_i$ and $g_f$", {"g_i": "g_i**2", "g_f": "g_f**2"})

SLIPS: dict[str, list[Slip]] = {
    "1": [
        Slip(
            None,
            r"bracket $Q_r - b_r$ in $I_\text{avg}$, and $Q - k_r b_r$ in $T_r$",
            {"Q_r - b_r/2": "(Q_r - b_r)/2", "Q - k_r*b_r/D": "(Q - k_r*b_r)/D"},
        )
    ],
    "2": [
        Slip(None, "write $Q$ for $D$ in two divisors, as (12) does", {"/D": "/Q", "*D)": "*Q)"})
    ],
    "6 times": [_times("g_i")],
    "6": [_stock_cost("g_i")],
    "8 times": [_times("g_f")],
    "8": [_stock_cost("g_f")],
    "20": [Slip(None, "write braces for the round brackets", {"(0, 1)": "{0, 1}"})],
    "21 slope b_i": [Slip(None, "write $1 - D/P_i$ for $1 + D/P_i$", {"1 + D/P_i": "1 - D/P_i"})],
    "21 condition b_i": [_twice("b_i")],
    "21 b_i": [Slip("twice", "write $H_{wi}$ for $2H_{wi}$", {"2*H_wi": "H_wi"})],
    "21 slope b_f": [Slip(None, "delete the first minus sign", {"-2*pi_f": "2*pi_f"})],
    "21 condition b_f": [_twice("b_f")],
    "21 b_f": [
        Slip(
            "last line",
            "write 1 for the first 2, and delete the second",
            {"(2 - ": "(1 - ", "(2*(pi_f + H_f))": "(pi_f + H_f)"},
        )
    ],
    "23 k_i": [_chain_rule("i")],
    "23 slope k_f": [_chain_rule("f")],
    "23 k_f": [_chain_rule("f")],
    "23 brackets i": [_brackets("H_wi", "pi_i")],
    "23 brackets f": [_brackets("H_f", "pi_f")],
    "24 slope": [
        _SQUARES,
        Slip(None, "give the first term a minus sign", {"D/Q**2*A_r*K_r": "-D/Q**2*A_r*K_r"}),
    ],
    "24 condition": [_SQUARES],
    "24": [_SQUARES],
    "24 brackets": [Slip(None, r"bracket $H_r + \pi_r$", {"/H_r + pi_r": "/(H_r + pi_r)"})],
    "25": [
        Slip(
            None,
            "extend the root over the numerator",
            {"2*D*(A_si + A_sf)": "sqrt(2*D*(A_si + A_sf))"},
        )
    ],
    "26 subscripts": [
        Slip(
            None,
            r"write $H_{wi}$ for $H_i$ and $\pi_i$ for $\pi_{wi}$",
            {"H_i": "H_wi", "pi_wi": "pi_i"},
        ),
        _brackets("H_wi", "pi_i"),
    ],
}
SLIPS |= {f"26 {key[3:]}": SLIPS[key] for key in ("21 b_i", "21 b_f", "23 k_i", "23 k_f")}

_DIVISORS = {
    f"{level}**2/(2*Q)": f"{level}**2/(2*Q*g_{stage})"
    for stage in "if"
    for level in (f"b_{stage}", f"b_{stage})")
}
# The edits that would take the inherited errors out of a line, which show where they stand in it.
INHERITED = {
    "12": _DIVISORS,
    "14": _DIVISORS,
    "22": {"g_i**2": "g_i", "g_f**2": "g_f", "ctilde": "c"},
}


def edits(key: str, *, misprints_only: bool = False) -> dict[str, str]:
    """The edits to a line's text that correct its slips."""
    slips = [slip for slip in SLIPS.get(key, []) if not (misprints_only and slip.fault)]
    return {old: new for slip in slips for old, new in slip.edits.items()}


def faults_in(key: str) -> set[Fault]:
    """The faults that stand in a line itself."""
    found = {slip.fault for slip in SLIPS.get(key, []) if slip.fault}
    # The last line of (21) replaces a level that counts b twice.
    if "last line" in found:
        found.add("twice")
    return found
