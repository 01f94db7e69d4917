"""The one transcription is read faithfully, and no change to any line of it goes unnoticed."""

import re
from dataclasses import replace

import pytest

import invsc
from invsc.audit.algebra import printed
from invsc.audit.algebra.evidence import explained, holds
from invsc.audit.algebra.latex import black_box, corrected_rows, printed_rows
from invsc.audit.algebra.slips import SLIPS
from invsc.audit.algebra.transcription import LINES, Line

TOKEN = re.compile(r"[A-Za-z]\w*(?![\w(])|\d|[<>]=|\*\*|[-+*/]")
OTHER = {"+": "-", "-": "+", "*": "/", "/": "*", "**": "*", "<=": ">=", ">=": "<="}
OTHER |= {"int": "real", "real": "int", "and": "or", "or": "and"}


def changed_texts(text):
    """The text with one symbol, digit, sign or relation changed, in every way."""
    for token in TOKEN.finditer(text):
        old = token[0]
        if old not in ("where", "in"):
            new = str(int(old) + 1) if old.isdigit() else OTHER.get(old, "z")
            yield text[: token.start()] + new + text[token.end() :]


def noticed(key, text):
    try:
        return not explained(key, LINES | {key: replace(LINES[key], text=text)})
    except ValueError:
        return True


def test_every_equation_is_transcribed():
    assert {int(key.split()[0]) for key in LINES} == set(range(1, 27))


@pytest.mark.parametrize("key", LINES)
def test_a_line_holds_once_its_slips_are_corrected_and_after_no_other_change(key):
    assert explained(key)
    texts = ["nonsense", *changed_texts(LINES[key].text)]
    assert len(texts) > 3
    assert [text for text in texts if not noticed(key, text)] == []


@pytest.mark.parametrize("key", SLIPS)
def test_each_slip_that_we_report_is_there(key, monkeypatch):
    slips = SLIPS[key]
    for slip in slips:
        monkeypatch.setitem(SLIPS, key, [s._replace(edits={}) if s is slip else s for s in slips])
        assert not explained(key)


def test_an_unknown_key_is_refused():
    with pytest.raises(invsc.InputError, match="21 b_i"):
        printed("21 bi")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("1 - D/Q + x", r"1 - \frac{D}{Q} + x"),
        ("Q - (D - x)", r"Q - \left(D - x\right)"),
        ("(-D + x)/Q", r"\frac{-D + x}{Q}"),
        ("(D/Q)**2*(x + 1)", r"\left(\frac{D}{Q}\right)^{2} \left(x + 1\right)"),
        ("best(Q) = sqrt(pi_r)*D", r"Q^* = \sqrt{\pi_{r}} D"),
        ("D*(Q\n+ x)", r"D \bigg(Q \\[4pt] & \quad + x\bigg)"),
    ],
)
def test_typesetting_keeps_the_order_and_the_meaning(text, latex):
    assert printed_rows(Line("", "", text)) == latex


@pytest.mark.parametrize(
    ("text", "edits", "as_printed", "corrected"),
    [
        ("H*(Q - b) + b", {" - b)": ")"}, "H (Q - [b]) + b", "H Q + b"),
        ("H*Q + b", {"Q": "(Q*g)"}, "H Q [] + b", "H Q [g] + b"),
        ("H*g", {"g": "g**2"}, "H g^{[]}", "H g^{[2]}"),
        ("H*(1 + b)", {"+": "-"}, "H ([1 + b])", "H ([1 - b])"),
        ("H + b", {"H": "-H"}, "[] H + b", "[-H] + b"),
        ("sqrt(H*D)", {"D": "Q"}, r"\sqrt{H [D]}", r"\sqrt{H [Q]}"),
    ],
)
def test_only_the_place_of_a_fault_is_boxed(text, edits, as_printed, corrected):
    def short(latex):
        latex = re.sub(r"\\left|\\right|\\phantom\{x\}", "", latex)
        return re.sub(r"\\boxed\{(.*?)\}", r"[\1]", latex)

    line = Line("", "", text)
    assert short(printed_rows(line, edits, black_box)) == as_printed
    assert short(corrected_rows(line, edits)) == corrected


def test_a_short_form_equals_its_line_and_after_no_change():
    (line,) = [line for line in LINES.values() if line.short]
    assert holds(line.abbreviated, line.statement)
    for text in changed_texts(line.short):
        assert not holds(replace(line, text=text), line.statement), text
