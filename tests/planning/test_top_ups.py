"""Networks that follow the printed top-up levels to the letter reach their service levels.

The simulation knows the sheet and the terminal's text, and none of the formulas. Its demand is not
even normal: it is a gamma process, which is never negative.
"""

import math
import re

import numpy as np
import pytest

from tests.planning.printed import csv_rows, figure, instructions

HEAD = (
    "Stage,Annual demand,Demand share,Ordering cost,Annual holding cost,Lead time (days),"
    "Service level,Std dev of daily demand,Lead time std dev (days),Review period (days)"
)
KETTLES = f"""{HEAD}
depot,18000,,400,3,21,,,,
north,18000,0.5,30,5,2,95%,8,,
east,18000,0.3,30,5,2,95%,6,,
west,18000,0.2,30,5,3,95%,5,,"""
ORDERS = 4000


def share_in_time(rng, row, interval, daily, daily_sd, journey, review=0.0, pack=None):
    """The share of an outlet's deliveries that find nothing owed.

    `row` is its instruction, and `interval` the days between the orders that it may join. Its goods
    are set aside for it, so they depend on the other outlets only through `journey`: the days from
    each of those orders until its first delivery could arrive.
    """
    level = figure("top up to #", row["when"])
    nth, parts = int(figure("every #", row["when"], 1)), int(figure("in # del", row["when"], 1))
    dates = interval * np.arange(0, len(journey), nth)
    ordered_on = dates // review * review if review else dates
    gaps = figure("every # days", row["how often"]) * np.arange(parts)
    arrivals = ((ordered_on + journey[::nth])[:, None] + gaps).ravel()

    times, places = np.unique(np.concatenate([ordered_on, arrivals]), return_inverse=True)
    spans = np.diff(times, prepend=0)
    sold = rng.gamma(spans * (daily / daily_sd) ** 2, daily_sd**2 / daily).cumsum()[places]
    orders, in_all = [], 0.0
    for sold_by_then in sold[: len(dates)].tolist():
        wanted = max(level - (in_all - sold_by_then), 0)
        orders.append(math.ceil(wanted / pack) * pack if pack else wanted)
        in_all += orders[-1]
    in_turn = np.argsort(arrivals, kind="stable")
    deliveries = np.repeat(orders, parts)[in_turn] / parts
    found = deliveries.cumsum() - deliveries - sold[len(dates) :][in_turn]
    return np.mean(found[10 * parts :] >= 0)


def services(run, text_file, sheet, *flags, pack=None):
    """For each outlet of the sheet, the level asked for and the level reached."""
    rng = np.random.default_rng(27)
    rows = instructions(run, text_file(sheet), *flags)
    cells = [line.replace("%", "e-2").split(",")[1:] for line in sheet.splitlines()[1:]]
    inputs = [[float(cell or 0) for cell in line] for line in cells]
    interval, review = figure("every # days", rows[0]["how often"]), max(x[8] for x in inputs)
    to_last_depot, found = np.zeros(ORDERS), []
    for row, (demand, share, _, _, lead, level, sd, lead_sd, _) in zip(rows, inputs, strict=True):
        journey = to_last_depot + rng.normal(lead, lead_sd, ORDERS).clip(0)
        if not level:
            to_last_depot = journey
            continue
        daily = demand * (share or 1) / 365
        found.append((level, share_in_time(rng, row, interval, daily, sd, journey, review, pack)))
    return found


def random_network(rng):
    """One or two depots in series, and up to five outlets. Some lead times vary."""
    demand, review = round(rng.uniform(3e3, 6e4)), rng.choice(["", "", "", 7])
    shares = (rng.multinomial(50, rng.dirichlet(np.ones(n := rng.integers(1, 6)))) + 1) / (50 + n)

    def lead(longest):
        days = rng.uniform(0, longest)
        return f"{days:.1f}", rng.choice(["", f"{days / 5:.2f}"])

    rows = [HEAD]
    for depot in range(rng.integers(1, 3)):
        (days, sd), cost = lead(40), rng.uniform(200, 900) / 4**depot
        rows.append(f"depot {depot},{demand},,{cost:.0f},{1 + depot},{days},,,{sd},{review}")
    for outlet, share in enumerate(shares):
        (days, sd), level = lead(6), rng.choice([80, 90, 95, 99])
        costs = f"{rng.uniform(5, 90):.0f},{rng.uniform(2, 9):.1f}"
        daily_sd = rng.uniform(0.1, 0.8) * demand * share / 365
        rows.append(f"shop {outlet},{demand},{share},{costs},{days},{level}%,{daily_sd:.3f},{sd},")
    return "\n".join(rows)


def test_three_shops_reach_their_level_and_keep_no_more_than_it_needs(run, text_file):
    *twice_a_cycle, (_, once_a_cycle) = services(run, text_file, KETTLES)
    assert once_a_cycle == pytest.approx(0.95, abs=0.012)
    assert all(0.94 < reached < 0.97 for _, reached in twice_a_cycle)


@pytest.mark.parametrize("flags", [[], ["--own-cycles"]], ids=["one lot", "own cycles"])
@pytest.mark.parametrize("seed", range(20))
def test_a_random_network_reaches_its_levels(run, text_file, seed, flags):
    found = services(run, text_file, random_network(np.random.default_rng(seed)), *flags)
    assert found
    assert all(reached > level - 0.02 for level, reached in found), found


def test_a_depot_and_a_shop_reach_their_level_in_small_packs(run, text_file):
    sheet = f"{HEAD}\ndepot,18000,,400,3,21,,,,\nshop,18000,,30,5,2,95%,20,,"
    ((_, reached),) = services(run, text_file, sheet, "--set", "pack_size=50", pack=50)
    assert reached > 0.95


def test_a_shop_with_certain_demand_is_guarded_against_its_depots_late_deliveries(run, text_file):
    sheet = f"{HEAD}\ndepot,3650,,400,3,21,,,4,\nshop,3650,,30,5,2,97.725%,,,"  # two deviations
    assert float(csv_rows(run, text_file(sheet))[1]["safety_stock"]) == pytest.approx(80, rel=1e-4)


def test_no_reorder_point_is_offered_beside_a_level(run, text_file):
    rows = csv_rows(run, text_file(KETTLES))
    assert {row[key] for row in rows for key in ("reorder_point", "reorder_at")} == {""}
    assert [bool(row["order_up_to"]) for row in rows] == [False, True, True, True]


def test_under_certain_demand_a_level_orders_the_plans_quantity_just_in_time(run, text_file):
    sheet = "Stage,Annual demand,Demand share,Order cost,Annual holding cost,Lead time (days),"
    sheet += "Annual shortage cost\ndepot,3650,,300,1,20,\na,,0.9,20,3,2,\nb,,0.1,400,2,3,6"
    _, _, slow = csv_rows(run, text_file(sheet), "--own-cycles")
    # At 1 a day, all but what is owed lasts until the next of its orders has come 23 days' way.
    lasts = float(slow["order_up_to"]) + float(slow["backorders"])
    assert (int(slow["cycles"]) > 1, float(slow["backorders"]) > 0) == (True, True)
    assert lasts == pytest.approx(float(slow["own_cycle_days"]) + 23)


@pytest.mark.parametrize(
    ("sheet", "setting", "reason"),
    [
        (KETTLES.replace("3,21", "3,"), "period=year", "first stage of its chain has no lead time"),
        (KETTLES, "min_lot=3000", "leaves them no room"),
        (KETTLES, "max_lot=2200", "leaves them no room"),
        (KETTLES, "pack_size=1000", "leaves them no room"),
        (KETTLES, "min_shipment_size=400", "leaves them no room"),
        (KETTLES, "max_shipment_size=2200", "leaves them no room"),
        (
            KETTLES.replace("(days)\n", "(days),Annual production rate\n").replace(
                "21,,,,", "21,,,,,50000"
            ),
            "period=year",
            "fixed in size and date",
        ),
    ],
)
def test_no_figure_is_printed_where_no_level_can_be_followed(
    run, text_file, sheet, setting, reason
):
    out = " ".join(run("plan", text_file(sheet), "--set", setting).out.split())
    assert re.search(f"Warning: No safety stock is planned for .* north .*{reason}", out)
    assert not re.search("top up|safety stock costs", out)


def test_a_rule_that_leaves_room_withholds_nothing(run, text_file):
    assert csv_rows(run, text_file(KETTLES), "--set", "min_lot=1500")[1]["order_up_to"]


def test_a_depots_stated_stock_is_kept_on_top_of_its_outlets(run, text_file):
    sheet = KETTLES.replace("(days)\n", "(days),Safety stock\n").replace("21,,,,", "21,,,,,300")
    costs = [
        figure("safety stock costs #", run("plan", text_file(text)).out)
        for text in (KETTLES, sheet)
    ]
    assert costs[1] - costs[0] == pytest.approx(300 * 3, abs=0.01)
