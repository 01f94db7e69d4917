"""`plan_table` gives a DataFrame what `invsc plan` gives a file."""

import warnings

import pandas as pd
import pytest

import invsc
from invsc.planning import example_file


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("nullable", [False, True])
@pytest.mark.parametrize(
    ("name", "flags", "keywords"),
    [
        ("items.csv", [], {}),
        ("wide.csv", [], {}),
        ("long.csv", ["--limit", "space=1500"], {"limits": {"space": 1500}}),
        ("outlets.csv", [], {}),
        ("outlets.csv", ["--timetable"], {"timetable": True}),
    ],
)
def test_the_result_is_the_commands_csv(run, name, flags, keywords, nullable):
    frame = pd.read_csv(example_file(name), dtype={"SKU": str})
    found = invsc.plan_table(frame.convert_dtypes() if nullable else frame, **keywords)
    out = run("plan", example_file(name), "--format", "csv", *flags).out
    assert found.to_csv(index=False).splitlines() == out.splitlines()


def items(**columns):
    costs = {"Ordering cost": 35, "Annual holding cost": 2.4}
    return pd.DataFrame({"SKU": [101, 7], "Annual demand": [4800, 1200], **costs, **columns})


@pytest.mark.parametrize("dtype", ["int64", "Int64"])
def test_integer_codes_can_be_merged_back(dtype):
    frame = items().astype({"SKU": dtype})
    with warnings.catch_warnings(action="error"):
        merged = frame.merge(invsc.plan_table(frame), left_on="SKU", right_on="product")
    eoq = (2 * merged["Annual demand"] * 35 / 2.4) ** 0.5
    assert (len(merged), merged["lot_size"].tolist()) == (2, pytest.approx(eoq.tolist()))


@pytest.mark.parametrize(
    ("columns", "words"), [({"Weight": 3.5}, "Weight"), ({"Ordering cost": 0.002}, "pack_size=1")]
)
def test_notes_and_warnings_point_at_the_caller(columns, words):
    with pytest.warns(UserWarning, match=words) as caught:
        invsc.plan_table(items(**columns))
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize(
    ("frame", "keywords", "words"),
    [
        ("items.csv", {}, "plan_file"),
        (items(), {"model": "paper"}, "solve_table"),
        (items(), {"limits": {"room": 3}}, "'space'"),
        (items(**{"Annual demand": [5, -1]}), {}, "-1"),
    ],
)
def test_bad_input_is_refused(frame, keywords, words):
    with pytest.raises(invsc.InputError, match=words):
        invsc.plan_table(frame, **keywords)


@pytest.mark.parametrize("kind", ["int64", "Int64", "category"])
@pytest.mark.parametrize("as_index", [False, True])
def test_integer_codes_can_be_merged_wherever_they_stand(kind, as_index):
    costs = {"Annual demand": 100, "Ordering cost": 5, "Annual holding cost": 1}
    items = pd.DataFrame({"SKU": pd.Series([12, 7], dtype=kind), **costs})
    plans = invsc.plan_table(items.set_index("SKU") if as_index else items)
    assert plans.merge(items, left_on="product", right_on="SKU")["SKU"].tolist() == [12, 7]


def test_a_sorted_frame_keeps_its_index_or_is_warned_of():
    frame = items().sort_values("SKU")
    with pytest.warns(UserWarning, match="keep_index=True"):
        assert invsc.plan_table(frame).index.tolist() == [0, 1]
    with warnings.catch_warnings(action="error"):
        frame["lot"] = invsc.plan_table(frame, keep_index=True)["lot_size"]
        invsc.plan_table(items().set_index("SKU"))
    assert frame["lot"].tolist() == pytest.approx([(2 * d * 35 / 2.4) ** 0.5 for d in (1200, 4800)])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_stages_of_several_products_return_to_their_own_rows():
    frame = pd.read_csv(example_file("long.csv")).iloc[[0, 3, 1, 5, 4, 2]]
    plans = invsc.plan_table(frame, keep_index=True)
    assert plans[["product", "stage"]].equals(frame[["product", "stage"]])


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_an_index_cannot_be_kept_for_other_rows():
    total = pd.DataFrame({"SKU": ["Total"], "Annual demand": [6000]})
    for frame, timetable in ((pd.concat([items(), total]), False), (items(), True)):
        with pytest.raises(invsc.InputError, match="one row for each"):
            invsc.plan_table(frame, timetable=timetable, keep_index=True)


@pytest.mark.parametrize("function", [invsc.plan_table, invsc.solve_table, invsc.read_chains])
def test_another_librarys_frame_is_told_how_to_convert(function):
    frame = type("DataFrame", (), {"__module__": "polars.dataframe.frame", "to_pandas": None})()
    with pytest.raises(invsc.InputError, match=r"polars DataFrame. Call \.to_pandas\(\)"):
        function(frame)
