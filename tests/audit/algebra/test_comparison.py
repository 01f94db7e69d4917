"""What a reader sees: a mark on each comparison, and a difference where a step is edited."""

import re

import nbformat
import pytest
import sympy as sp

from invsc.audit.algebra import check, check_numbers, compare, equation_evidence, printed
from invsc.audit.algebra.evidence import CLAIMS
from invsc.audit.algebra.latex import printed_rows
from invsc.audit.algebra.slips import INHERITED, SLIPS, edits
from invsc.audit.algebra.transcription import LINES
from invsc.notebook.text import recording
from tests.book.output_guards import code_cells, shown_texts
from tests.book.pages import CHAPTERS

DERIVATIONS = ("stock-curves", "total-cost", "backorders", "lot-size")
NOTEBOOKS = {
    name: nbformat.read(CHAPTERS / f"{name}.ipynb", as_version=4)
    for name in (*DERIVATIONS, "corrected-equations", "claims")
}
# Each verdict that the book displays, and those of `Evidence.verdict` that it may stand for.
RELEASED_VERDICTS = {
    "holds": {"reproduced"},
    "holds after correcting a misprint": {"reproduced under a stated reading"},
    "holds with a qualification": {"reproduced under a stated reading"},
    "fits only the corrected cost": {"reproduced under a stated reading"},
    "inherits an error": {"reproduced", "reproduced under a stated reading"},
    "does not hold": {"not reproduced"},
    "definition": {"definition"},
}
Q, H_r, pi_r, k_r = sp.symbols("Q H_r pi_r k_r")
GAP = r"{\color{red}{\boxed{\phantom{x}}}}"
LEVEL = H_r * Q / (k_r * (H_r + pi_r))


def shown(function, *arguments, **keywords):
    with recording() as outputs:
        function(*arguments, **keywords)
    return "\n".join(data["text/markdown"] for data, _ in outputs)


def by_anchor(texts):
    found = [(match[1], text) for text in texts if (match := re.match('<span id="(.+?)"', text))]
    assert len(dict(found)) == len(found)
    return dict(found)


def plain_boxes(latex):
    """The formula without its braces and colours, so that a red box matches a black one."""
    return re.sub(r"\\color\{red\}|[{}]", "", latex)


def boxed(key):
    return plain_boxes(printed_rows(LINES[key], INHERITED.get(key) or edits(key)))


def stored(name):
    typed = [cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == "markdown"]
    paragraphs = [part for text in typed for part in text.split("\n\n")]
    return by_anchor([*shown_texts(NOTEBOOKS[name]), *paragraphs])


def test_symbols_are_matched_by_name_and_decimals_are_exact():
    text = shown(compare, "21 b_r", LEVEL * (0.1 * Q + 0.9 * Q * k_r / k_r) / Q)
    assert marks(text) == ["holds"]


def test_a_derivation_that_repeats_the_papers_error_gets_no_verdict():
    assert marks(shown(compare, "21 b_i", printed("21 b_i"))) == ["agrees"]


@pytest.mark.parametrize(
    "wrong",
    [
        *(2 * LEVEL, -LEVEL, LEVEL + sp.Rational(1, 10**12), sp.sqrt(-Q), sp.log(Q), 0),
        *(sp.Symbol("z"), sp.nan, sp.zoo, sp.Max(Q, k_r), sp.Function("f")(Q)),
    ],
    ids=str,
)
def test_anything_else_differs_and_its_difference_is_shown(wrong):
    for text in (shown(compare, "21 b_r", wrong), shown(check, "x", "X", LEVEL, wrong)):
        assert "differs" in text
        assert "difference" in text
        assert "To make" not in text


def test_a_readers_own_symbol_is_named_until_it_has_a_value():
    fee, rent = sp.symbols("f w")
    for text in (
        shown(compare, "21 b_r", LEVEL - fee * rent),
        shown(compare, "21 condition b_r", LEVEL - fee * rent),
        shown(check, "x", "X", LEVEL, LEVEL - fee * rent),
    ):
        assert "has a value for $f$ and $w$." in text
        assert "undefined" not in text
    text = shown(compare, "21 b_r", LEVEL - fee, given={fee: 0.5})
    assert "the first gives 48.61 and the second 48.11" in text  # 400 * 3500 / (12 * 2400)


def test_a_slope_can_be_compared_at_a_value_of_its_own_variable():
    assert "differs" in shown(compare, "24 slope", LEVEL, given={Q: 100})


def formulas_in(text):
    return re.findall(r"^\\text\{.+?\} \\quad & (.+?)(?: \\\\\[4pt\])?$", text, re.M)


def outside_boxes(latex):
    """What is left of a formula without its boxes, their contents and its brackets."""
    latex = re.sub(r"\\boxed(\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})", "", latex)
    return re.sub(r"\\color\{red\}|\\left\(|\\right\)|[{} ]", "", latex)


@pytest.mark.parametrize(
    ("chapter", "place"),
    [
        *(("stock-curves", number) for number in ("6", "8")),
        *(
            ("lot-size", line)
            for line in ("23-k-r", "23-k-i", "23-slope-k-f", "24", "24-condition")
        ),
        *(("backorders", line) for line in ("21-b-r", "21-b-i")),
    ],
)
def test_printed_and_derived_lines_differ_only_in_their_boxes(chapter, place):
    as_printed, derived = formulas_in(stored(chapter)[f"equation-{place}"])
    assert outside_boxes(as_printed) == outside_boxes(derived)
    assert (as_printed == derived) == place.endswith("-r")


def test_22_is_compared_in_one_row_each():
    as_printed, derived = formulas_in(stored("backorders")["equation-22"])
    assert plain_boxes(as_printed).replace(r"\boxed", "") == plain_boxes(derived)
    assert "quad" not in derived


def test_a_missing_factor_is_marked_and_the_symbol_beside_it_is_not():
    as_printed, derived = formulas_in(stored("lot-size")["equation-23-k-i"])
    assert r"\boxed{\phantom{x}} \tilde{c}_{i}" in as_printed
    assert r"\boxed{2 g_{i}} \tilde{c}_{i}" in derived


def test_the_papers_maximum_is_not_shown_as_derived():
    as_printed, derived = formulas_in(stored("backorders")["equation-21-b-f"])
    assert "max" in as_printed
    assert "max" not in derived


def verified(texts):
    """The outcome of each row of the tables that set SymPy against invsc."""
    rows = re.findall(r'^\| (.+?) \|.*\| <span class="verdict (\w+)', "\n".join(texts), re.M)
    return dict(rows)


def test_every_result_of_21_to_26_is_verified_in_plain_view():
    texts = [
        output.data["text/markdown"]
        for name in ("backorders", "lot-size")
        for cell in code_cells(NOTEBOOKS[name])
        if "hide-cell" not in cell.metadata.get("tags", ())
        for output in cell.outputs
        if "text/markdown" in output.data
    ]
    rows = verified(texts)
    assert set(rows.values()) == {"holds"}
    for key in CLAIMS[CLAIMS.index("21 b_r") :]:
        subject = LINES[key].statement.subject
        assert f"({key.split()[0]}) ${subject}$" in rows


def test_a_negative_root_differs():
    assert "differs" in shown(check, "x", "X", sp.sqrt(Q), -sp.sqrt(Q))


@pytest.mark.parametrize("wrong", [2 + 1e-8, float("nan"), 2j])
def test_one_number_out_of_place_is_seen(wrong):
    assert "agrees" in shown(check_numbers, "x", "X", [0, 1, 2], [0, 1, 2 + 1e-12])
    assert "1 of them differ" in shown(check_numbers, "x", "X", [0, 1, wrong], [0, 1, 2])


def test_every_line_of_the_transcription_is_shown_and_every_equation_has_an_anchor():
    places = by_anchor([text for name in NOTEBOOKS for text in stored(name).values()])
    assert {f"equation-{number}" for number in range(1, 27)} <= places.keys()
    for key in LINES:
        place = "equation-" + re.sub("[ _]", "-", key.lower())
        text = places.get(f"{place}-as-printed", places[place])
        assert boxed(key) in plain_boxes(text), key


@pytest.mark.parametrize("key", ["12", "14"])
def test_the_total_cost_boxes_the_producers_divisors_and_not_the_suppliers(key):
    text = shown(compare, key, printed(key))
    supplier, _, producers = text.partition("A_{si}")
    assert "boxed" not in supplier
    assert producers.count("boxed") == producers.count(f"{{2 Q {GAP}}}") == 4


def marks(text):
    return re.findall(r'class="verdict \w+"[^>]*>.&nbsp;(.+?)</span>', text)


@pytest.mark.parametrize("found", equation_evidence(), ids=lambda found: found.id)
def test_an_equation_has_one_verdict_in_its_chapter_and_in_the_errata(found):
    chapter, place = found.link.split(".ipynb#")
    lines = "\n".join(shown_texts(NOTEBOOKS["claims"])).splitlines()
    (row,) = [line for line in lines if line.startswith("|") and f"({found.link})" in line]
    (verdict,) = marks(row)
    assert marks(stored(chapter)[place]) == [verdict]
    by_id = {each.id: each for each in equation_evidence()}
    assert by_id[found.repeats or found.id].verdict in RELEASED_VERDICTS[verdict]


def test_nothing_else_passes_a_verdict_and_every_check_agrees():
    with_verdicts = {found.link.partition("#")[2] for found in equation_evidence()}
    for name in NOTEBOOKS:
        for place, text in stored(name).items():
            if place == "equation-21-b-r-with-a-fee":  # the exercise's cost is not the paper's
                assert marks(text) == ["differs"]
            elif place == "equation-21-b-r-with-no-fee":
                assert len(set(formulas_in(text))) == 1
            elif not place.startswith("equation-"):
                assert marks(text) in ([], ["agrees"]), place
            elif place not in with_verdicts:
                assert marks(text) == [], place


def test_the_errata_show_each_misprinted_formula_and_that_its_correction_works():
    misprinted = {key for key in LINES if edits(key, misprints_only=True)}
    for key in misprinted - {"20"}:  # (20) is a domain, which nothing derives
        (text,) = [text for text in stored("claims").values() if boxed(key) in plain_boxes(text)]
        assert all(slip.correction in text for slip in SLIPS[key])


def test_only_a_right_result_is_labelled_derived():
    for found in equation_evidence():
        chapter, place = found.link.split(".ipynb#")
        if "square" in found.inherits or place in ("equation-23-k-i", "equation-24"):
            assert r"\text{derived}" not in stored(chapter)[place], place
    assert r"\text{from (22)}" in stored("lot-size")["equation-24"]
    assert r"\text{derived}" in stored("stock-curves")["equation-6"]


def run_edited(name, old, new):
    """What a chapter says, up to its exercises, after one edit to a cell that a reader can see."""
    cells = code_cells(NOTEBOOKS[name])
    assert sum(cell.source.count(old) for cell in cells if not cell.metadata.get("tags")) == 1
    namespace = {}
    with recording() as outputs:
        for cell in cells:
            exec(cell.source.replace(old, new).replace("points(200", "points(9"), namespace)
            namespace["show_figure"] = lambda *_, **__: None
            if "show_rows" in namespace:
                break
    return [data["text/markdown"] for data, _ in outputs]


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "old", "new", "symbolic", "numeric"),
    [
        (
            "backorders",
            "cost.diff(b), b)",
            "cost.diff(b) - 1, b)",
            "equation-21-b-r",
            "(21) $b_r$",
        ),
        ("backorders", "+ producer.subs(distributor)", "", "reduced-cost", "(22) $TC$"),
        ("lot-size", "(u + 1 / k) / 2", "(u + 1 / k)", "equation-23-k-r", "(23) $k_r$"),
        ("lot-size", "Q * W / 2", "Q * W", "equation-24", "(24) $Q$"),
    ],
)
def test_a_reader_who_edits_a_step_sees_the_difference(name, old, new, symbolic, numeric):
    texts = run_edited(name, old, new)
    before, after = stored(name)[symbolic], by_anchor(texts)[symbolic]
    assert marks(before) != ["differs"]
    assert marks(after) == ["differs"]
    assert re.search("difference|ratio", after)
    assert verified(texts)[numeric] == "fails"
