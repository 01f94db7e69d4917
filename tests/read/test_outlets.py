"""Outlets that give their own demand are the same as outlets that give their shares."""

import pytest

from tests.read.reading import is_found, refusals, said, table

HEAD = "Stage,Annual demand,Order cost,Annual holding cost,Production rate"
SHOPS = ("north", "east", "west")


def network(text_file, before, demands, shares=None):
    rows = [*before, *(f"{shop},{own},30,5," for shop, own in zip(SHOPS, demands, strict=True))]
    column = ["Demand share", *[""] * len(before), *shares] if shares else [""] * (len(rows) + 1)
    return text_file("\n".join(map("{},{}".format, [HEAD, *rows], column)))


@pytest.mark.parametrize(
    "before",
    [
        ["depot,,400,3,"],
        ["depot,18000,400,3,"],
        ["plant,18000,900,2,50000", "store,,400,3,"],
        ["plant,18000,900,2,50000", "store,18000,400,3,"],
        ["plant,,900,2,50000", "depot,18000,400,3,"],
    ],
)
def test_the_total_and_the_shares_are_worked_out(text_file, before):
    (own,) = table(network(text_file, before, (9000, 5400, 3600))).chains
    (shared,) = table(network(text_file, before, (18000, "", ""), (0.5, 0.3, 0.2))).chains
    assert own == shared


def test_equal_demands_stay_a_line_of_stages_with_a_warning(text_file):
    path = network(text_file, ["depot,,400,3,"], (6000, 6000, 6000))
    assert table(path).chains[0].demand == 6000
    assert "18,000" in said(path)["equal-demands"].cure
    (chain,) = table(network(text_file, ["depot,18000,400,3,"], (6000, 6000, 6000))).chains
    assert [stage.demand_share for stage in chain.stages] == [None, 1 / 3, 1 / 3, 1 / 3]
    assert not table(network(text_file, ["depot,6000,400,3,"], [6000] * 3)).findings.warnings


@pytest.mark.parametrize(
    ("depot", "demands", "finding"),
    [
        (20000, (9000, 5400, 3600), "outlets-miss-total in row 3"),
        ("", (9000, "many", 3600), "not-a-number in row 4"),
        ("", (9000, 0, 3600), "idle-outlet in row 4"),
        ("", (9000, 5400, ""), "differs-in-chain in row 4"),
    ],
)
def test_demands_that_make_no_network_are_refused_once(text_file, depot, demands, finding):
    found = refusals(network(text_file, [f"depot,{depot},400,3,"], demands))
    assert (len(found), is_found(found, finding)) == (1, True)


def test_the_papers_model_has_no_outlets(text_file):
    path = network(text_file, ["depot,,400,3,"], (9000, 5400, 3600))
    assert is_found(refusals(path, "paper"), "differs-in-chain")
