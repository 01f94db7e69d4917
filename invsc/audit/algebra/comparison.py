"""Show a chapter's own result beside the printed line. A mismatch is shown, and never raised."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

from invsc.audit.algebra.equality import agree
from invsc.audit.algebra.evidence import (
    CLAIMS,
    CONSTRAINTS,
    REPEATS,
    errors_reaching,
    evidence_on,
    should_be,
)
from invsc.audit.algebra.latex import (
    black_box,
    corrected_rows,
    derived_rows,
    difference_row,
    has_one_row,
    printed_rows,
)
from invsc.audit.algebra.point import at_trial, without_value
from invsc.audit.algebra.slips import INHERITED, SLIPS, edits, faults_in
from invsc.audit.algebra.symbols import by_name
from invsc.audit.algebra.transcription import Line, find_line
from invsc.audit.verdicts import DEFINITION, NOT_REPRODUCED, REPEAT
from invsc.notebook import anchor, listed, say, verdict_mark

Values = Mapping[sp.Symbol, float]

_TOLERANCE = 1e-9
_ERROR_NAMES = {"square": "error 1", "twice": "error 2", "last line": "error 3"}
# What follows from a faulty line is not the right result, so it is not labelled "derived".
_FAULTY_SOURCES = {
    "12": "(6), (8)",
    "14": "(6), (8)",
    "22": "(14)",
    "23": "(22)",
    "24": "(22)",
    "25": "(23), (24)",
}


def show_printed(*keys: str) -> None:
    """Show lines as the paper prints them, with a box wherever they are at fault.

    Args:
        keys: As for `printed`.
    """
    for line in map(find_line, keys):
        mark = _verdict(line.key) if line.key in CLAIMS else ""
        _show(anchor("equation", line.key), _name(line), mark, _aligned({"": boxed_rows(line)}))


def compare(
    key: str,
    derived: sp.Basic | float,
    *,
    given: Mapping[sp.Symbol, float] | None = None,
    case: str = "",
) -> None:
    """Show a printed line beside what you derived for it, with the book's verdict on that line.

    Once SymPy has proved that your line is the printed one, corrected, it is set in the same form.
    If you derived something else than the book does, the verdict gives way to whether your line
    agrees with the printed one. A symbol of your own is named, unless `given` has its value.

    Args:
        key: As for `printed`.
        derived: An expression in the symbols of the Notation page, which are matched by name. For
            a condition, its left side less its right. A float is compared at the trial plan.
        given: Values put into both first, such as `{b_i: 0}`.
        case: Words that tell this comparison from the line's main one, in its heading and anchor.
            Only the main one carries the verdict. It shortens a long line by the abbreviations of
            the Notation page, and leaves a mere misprint to the errata.
    """
    line = find_line(key) if case else find_line(key).abbreviated
    fixed = {by_name(name): value for name, value in (given or {}).items()}
    place, title = anchor("equation", key, case), _name(line)
    if case:
        title += f", {case}"
    for name, value in fixed.items():
        title += f", compared at ${sp.latex(name)} = {value}$"

    if isinstance(derived, float):
        agrees, paragraphs = _against_number(line, derived, fixed)
        return _show(place, title, _agreement(agrees), *paragraphs)

    ours = _at(by_name(derived), fixed)
    agrees, paragraphs = _against_formula(line, ours, fixed)
    if key in CONSTRAINTS or not agree(ours, _at(should_be(key).value, fixed)):
        return _show(place, title, _agreement(agrees), *paragraphs)
    if case or key not in CLAIMS:
        return _show(place, title, "", *paragraphs)

    if not agrees and not faults_in(key):  # a mere misprint
        paragraphs = [_aligned(_derived_row(line.edited(edits(key)), ours, fixed))]
    return _show(place, title, _verdict(key), *paragraphs, _reasons(key))


def check(name: str, title: str, first: sp.Expr, second: sp.Expr) -> None:
    """Show whether two expressions are equal for all inputs and plans, and if not, how they differ.

    Args:
        name: Of the comparison's anchor.
        title: What is compared, in Markdown.
        first: An expression in the symbols of the Notation page, which are matched by name.
        second: Another.
    """
    first, second = by_name(first), by_name(second)
    if agree(first, second):
        _show(anchor(name), title, _agreement(True))
    else:
        example = _counter_example(first, second, None, {})
        _show(
            anchor(name), title, _agreement(False), _aligned(difference_row(first, second)), example
        )


def check_numbers(name: str, title: str, first: Sequence[float], second: Sequence[float]) -> None:
    """Show whether two lists of numbers agree to one part in a billion, and if not, the worst pair.

    Args:
        name: Of the comparison's anchor.
        title: What is compared, in Markdown.
        first: The numbers, one for each case.
        second: What they should be.
    """
    ours, theirs = np.array([first, second], dtype=complex)
    with np.errstate(all="ignore"):
        errors = np.where(ours == theirs, 0, abs(ours / theirs - 1))
    wrong = ~(errors <= _TOLERANCE)
    heading = f"{title}, in {len(errors):,} cases"
    if not wrong.any():
        return _show(anchor(name), heading, _agreement(True))
    worst = int(np.argmax(errors))
    pair = f"{_number(ours[worst])} and {_number(theirs[worst])}"
    note = f"{wrong.sum():,} of them differ. The largest difference is between {pair}."
    return _show(anchor(name), heading, _agreement(False), note)


def _name(line: Line) -> str:
    return f"Equation ({line.key.split()[0]}), {line.about}"


def _at(formula: sp.Basic, fixed: Values) -> sp.Basic:
    """The formula with these values put in, exactly."""
    return formula.subs({name: by_name(value) for name, value in fixed.items()})


def boxed_rows(line: Line) -> str:
    """A printed line with its faults boxed: in red, unless it is right for the corrected cost."""
    if "lost square" in faults_in(line.key):
        return printed_rows(line, edits(line.key), black_box)
    return printed_rows(line, INHERITED.get(line.key) or edits(line.key))


def _derived_row(
    line: Line, derived: sp.Basic, fixed: Values, corrections: Mapping[str, str] | None = None
) -> dict[str, str]:
    """The derived formula, in the form of the corrected line if it equals that."""
    corrections = corrections or {}
    form = line.given({name.name: value for name, value in fixed.items()})
    if isinstance(derived, sp.Expr) and agree(form.edited(corrections).statement.value, derived):
        return {_source(line): corrected_rows(form, corrections)}
    best = line.text.startswith("best")
    return {_source(line): derived_rows(derived, line.statement.subject, best=best)}


def _source(line: Line) -> str:
    """The label of a derived line, which names any faulty line that it is derived from."""
    number = line.key.split()[0]
    if number in _FAULTY_SOURCES and "square" in errors_reaching(line.key):
        return f"from {_FAULTY_SOURCES[number]}"
    return "derived"


def _against_number(line: Line, number: float, fixed: Values) -> tuple[bool, list[str]]:
    """Whether a line gives this number at the trial plan, and the paragraphs that show it."""
    subject, formula = line.statement
    formula = _at(formula, fixed)
    if math.isclose(at_trial(formula, None), number, rel_tol=_TOLERANCE):
        return True, [_aligned({"printed": printed_rows(line)})]
    example = _counter_example(formula, by_name(number), subject, fixed)
    return False, [_aligned({"printed": boxed_rows(line)}), example]


def _against_formula(line: Line, derived: sp.Basic, fixed: Values) -> tuple[bool, list[str]]:
    """Whether a line equals the derived formula, and the paragraphs that show it."""
    subject, formula = line.statement
    formula = _at(formula, fixed)
    if agree(formula, derived):
        rows = {"printed": printed_rows(line, INHERITED.get(line.key))}
        if isinstance(derived, sp.Expr) and not has_one_row(rows["printed"]):  # too long to repeat
            return True, [_aligned(rows), "SymPy proves that our result equals this line."]
        rows |= _derived_row(line, derived, fixed)
        return True, [_aligned(rows)]

    corrections = edits(line.key)
    rows = {"printed": boxed_rows(line)} | _derived_row(line, derived, fixed, corrections)
    note = _unknown_symbols(formula, derived)
    if subject is not None:  # a condition has no value to quote
        note = _counter_example(formula, derived, subject, fixed)
    if not agree(_at(line.edited(corrections).statement.value, fixed), derived):
        return False, [_aligned(rows | difference_row(formula, derived)), note]
    in_words = ", and ".join(slip.correction for slip in SLIPS[line.key])
    if "lost square" in faults_in(line.key):
        note += f" For the printed line to follow from (22), one would have to {in_words}."
    else:
        note += f" To make the printed line equal the derived one, {in_words}."
    return False, [_aligned(rows), note.strip()]


def _verdict(key: str) -> str:
    """The verdict on an equation, in the words of the page "Claims and errata"."""
    evidence = evidence_on(key)
    if evidence.verdict == REPEAT:
        return _verdict(REPEATS[key])
    if evidence.verdict == DEFINITION:
        return verdict_mark("definition", "aside")
    if evidence.verdict == NOT_REPRODUCED:
        return verdict_mark("does not hold", "fails")
    if _fits_corrected_cost(key):
        return verdict_mark("fits only the corrected cost", "partly")
    if evidence.inherits:
        return verdict_mark("inherits an error", "fails")
    if evidence.as_printed:
        return verdict_mark("holds", "holds")
    if evidence.misprint:
        return verdict_mark("holds after correcting a misprint", "holds")
    return verdict_mark("holds with a qualification", "partly")


def _fits_corrected_cost(key: str) -> bool:
    """From (23) on, a line that error 1 reaches has also lost the square again."""
    return int(key.split()[0]) >= 23 and "square" in errors_reaching(key)


def _reasons(key: str) -> str:
    """The sentences that explain a verdict."""
    evidence = evidence_on(key)
    sentences = []
    if edits(key, misprints_only=True):
        errata = "[the errata](claims.ipynb#misprints)"
        sentences.append(f"The paper prints this line with a misprint, which {errata} show.")
    elif evidence.note:
        sentences.append(f"{evidence.note[0].upper()}{evidence.note[1:]}.")
    inherited = set(evidence.inherits)
    if _fits_corrected_cost(key):
        inherited.discard("square")
    if inherited:
        names = listed(sorted(_ERROR_NAMES[error] for error in inherited))
        sentences.append(f"It inherits {names} from the lines before it.")
    return " ".join(sentences)


def _agreement(agrees: bool) -> str:
    return verdict_mark("agrees", "holds") if agrees else verdict_mark("differs", "fails")


def _show(place: str, title: str, mark: str, *paragraphs: str) -> None:
    heading = f"**{title}:** {mark}" if mark else f"**{title}.**"
    say("\n\n".join([place + heading, *filter(None, paragraphs)]))


def _aligned(rows: Mapping[str, str]) -> str:
    lines = []
    for name, row in rows.items():
        label = rf"\text{{{name}}} \quad " if name else ""
        lines.append(f"{label}& {row}")
    return "$$\n\\begin{aligned}\n" + " \\\\[4pt]\n".join(lines) + "\n\\end{aligned}\n$$"


def _counter_example(
    first: sp.Basic, second: sp.Basic, subject: sp.Expr | None, fixed: Values
) -> str:
    if not (isinstance(first, sp.Expr) and isinstance(second, sp.Expr)):
        return ""
    if note := _unknown_symbols(first, second):
        return note
    changed = "".join(f" with ${sp.latex(name)} = {value}$" for name, value in fixed.items())
    one, other = (_number(at_trial(formula, subject)) for formula in (first, second))
    return f"At the trial plan{changed}, the first gives {one} and the second {other}."


def _unknown_symbols(first: sp.Basic, second: sp.Basic) -> str:
    if not (isinstance(first, sp.Expr) and isinstance(second, sp.Expr)):
        return ""
    names = [f"${sp.latex(symbol)}$" for symbol in without_value(first, second)]
    return f"Neither Table 2 nor the trial plan has a value for {listed(names)}." if names else ""


def _number(number: complex) -> str:
    value = number.real
    if number.imag or not math.isfinite(value):
        return "an undefined value"
    digits = 2
    if abs(value) >= 1e4:
        digits = 0
    elif abs(value) < 1:
        digits = 4
    return f"{value:,.{digits}f}".replace("-", "−")
