"""The stock that each stage keeps against surprises: as stated, or as its service level needs.

If demand d per period has the standard deviation sd(d), independently from period to period, and
the lead time has sd(L), then the demand during a lead time has the variance

    L sd(d)^2 + d^2 sd(L)^2.

Taking that demand as normal, a safety stock of z standard deviations covers it with the chance
whose normal quantile is z. That chance is the service level.

An item that is made is not safe once its run starts: its stock then gains only P - d per period,
and a burst of demand can still take it lower. For a random walk with that drift, the deepest dip
is exponential with the mean sd(d)^2 / (2 (P - d)). Its safety stock is the quantile of the normal
surprise and this dip together.

A stage that is looked at only every R must cover L + R. One that orders on fixed dates must cover
longer still, as `top_ups` explains. Where neither way of ordering would reach the service level,
no figure is given.
"""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from invsc.model.arrays import Floats, Mask
from invsc.model.roles import only_bought, serves_customers, shares
from invsc.planning import top_ups
from invsc.planning.comments import Comments
from invsc.write.solution import Solution

_SLIGHT_DIP = 1 / 25  # of the normal deviation; below it, a dip's own spread is lost in the other's
_NEWTON_STEPS = 8


class Safety(NamedTuple):
    """Each stage's safety stock or NaN, and the chains in which it holds only on fixed dates."""

    stocks: Floats
    needs_calendar: Mask


def safety_stocks(solution: Solution, points: Floats, comments: Comments) -> Safety:
    """The safety stocks, with a warning for each reason why one that was asked for is lacking."""
    chains, owner = solution.chains, solution.chains.owner
    stated, level, demand_sd, lead_time_sd = map(
        solution.advice_input, ("safety_stock", "service_level", "demand_sd", "lead_time_sd")
    )
    is_stated, serves = ~np.isnan(stated), serves_customers(chains)
    has_deviation = ~np.isnan(demand_sd) | ~np.isnan(lead_time_sd)
    asked = (is_stated | ~np.isnan(level) | has_deviation) & (chains.demand > 0)[owner]
    if not asked.any():
        return Safety(np.broadcast_to(np.nan, len(owner)), np.zeros(len(chains), dtype=bool))
    # What is said of an earlier stage is for the sake of its outlets, if they ask for a stock.
    asked &= serves | is_stated | ~chains.any_stage(asked & serves)[owner]

    exposed = _exposed(solution)
    needs = _needs(solution, points, exposed)
    obstacles = {reason: lacking & ~is_stated for reason, lacking in needs.items()}
    waits = "its plan lets customers wait on purpose. Leave its shortage cost empty to get one"
    obstacles[waits] = solution.plans.backorders > 0
    for reason, blocked in obstacles.items():
        if (asked & blocked).any():
            who = comments.stages(asked & blocked)
            comments.warnings.append(f"No safety stock is planned for {who}: {reason}.")
        asked &= ~blocked

    if (overruled := asked & is_stated & serves & ~np.isnan(level) & has_deviation).any():
        comments.remarks.append(
            f"For {comments.stages(overruled)}, the stated safety stock is used, and not the "
            "service level."
        )
    computed = asked & ~is_stated
    stocks = np.where(asked, stated, np.nan)
    stocks[computed] = _for_service_levels(solution, exposed[owner], computed)
    return Safety(stocks, exposed & chains.any_stage(computed))


def _exposed(solution: Solution) -> Mask:
    """The chains whose outlets cannot count on getting goods whenever they order."""
    chains, serves = solution.chains, serves_customers(solution.chains)
    demand_varies = chains.any_stage(serves & (solution.advice_input("demand_sd") > 0))
    supply_varies = chains.any_stage(~serves & (solution.advice_input("lead_time_sd") > 0))
    return ((chains.lengths > 1) & (demand_varies | supply_varies)) | solution.shares_an_order


def _needs(solution: Solution, points: Floats, exposed_chains: Mask) -> dict[str, Mask]:
    """Each reason for which a service level cannot be planned for, and the stages that have it."""
    chains, owner = solution.chains, solution.chains.owner
    level, demand_sd, lead_time_sd = map(
        solution.advice_input, ("service_level", "demand_sd", "lead_time_sd")
    )
    exposed, untimed = exposed_chains[owner], np.isnan(chains.lead_time)
    first_is_untimed = untimed[chains.starts[:-1]][owner]
    varies = ~np.isnan(demand_sd) | ~np.isnan(lead_time_sd)
    varies |= top_ups.along_the_way(chains, lead_time_sd) > 0
    held = top_ups.held_by_rules(solution)[owner] if exposed.any() else exposed
    return {
        "a service level is for a stage that serves customers. Give it there, or state a "
        "safety_stock": ~serves_customers(chains),
        'it has no service level. Give one, as with --set "service_level=95%"': np.isnan(level),
        "its service level is not above 0% and below 100%": (level <= 0) | (level >= 1),
        "nothing is said to vary. Give demand_sd or lead_time_sd": ~varies,
        "the runs of its chain are fixed in size and date, and cannot follow a surprise, so no "
        "figure would assure its service level. State a safety_stock": (
            exposed & ~only_bought(chains)[owner]
        ),
        "it has no lead time. Give one": untimed & (~exposed | (chains.lengths == 1)[owner]),
        "the first stage of its chain has no lead time. Give one": exposed & first_is_untimed,
        "its orders would have to vary with demand, and a rule on quantities leaves them no room. "
        "State a safety_stock, or loosen the rule": exposed & held,
        "it ships to a schedule, and has no reorder point": np.isnan(points) & ~exposed,
        "it is made no faster than it is sold, and so never makes up for a surprise": (
            (chains.production_rate == chains.demand[owner]) & (demand_sd > 0)
        ),
    }


def _for_service_levels(solution: Solution, on_calendar: Mask, wanted: Mask) -> Floats:
    """The safety stocks of the wanted stages."""
    chains = solution.chains
    demand = shares(chains) * chains.demand[chains.owner]
    demand_variance = np.nan_to_num(solution.advice_input("demand_sd")) ** 2
    lead_variance = np.nan_to_num(solution.advice_input("lead_time_sd")) ** 2
    time = chains.lead_time + np.nan_to_num(solution.advice_input("review_period"))
    if on_calendar.any():
        time = np.where(on_calendar, top_ups.time_covered(solution), time)
        lead_variance = top_ups.along_the_way(chains, lead_variance)
    variance = time * demand_variance + demand**2 * lead_variance
    gain = chains.production_rate - demand
    dips = np.divide(demand_variance, 2 * gain, out=np.zeros(len(gain)), where=gain > 0)
    levels = solution.advice_input("service_level")
    return _quantiles(levels[wanted], np.sqrt(variance[wanted]), dips[wanted])


def _quantiles(levels: Floats, deviations: Floats, dips: Floats) -> Floats:
    """The quantiles of a normal surprise plus an exponential dip with this mean, or 0 if less."""
    distinct, positions = np.unique(levels, return_inverse=True)
    z = np.array([NormalDist().inv_cdf(level) for level in distinct.tolist()])[positions]
    quantiles: Floats = z * deviations + dips
    deep = dips > _SLIGHT_DIP * deviations
    # With the deviation as the unit and the dip's rate k, the chance of exceeding x is
    # Phi(-x) + exp(k^2/2 - k x) Phi(x - k). Its logarithm is concave, so Newton's method converges.
    unit = np.maximum(deviations[deep], 1e-6 * dips[deep])
    rate, log_risk = unit / dips[deep], np.log1p(-levels[deep])
    x = np.maximum(z[deep], 0) - log_risk / rate
    for _ in range(_NEWTON_STEPS):
        by_dip = np.exp(rate * (rate / 2 - x)) * _normal_cdf(x - rate)
        risk = _normal_cdf(-x) + by_dip
        x += (np.log(risk) - log_risk) * risk / (rate * by_dip)
    quantiles[deep] = x * unit
    return quantiles.clip(min=0.0)


def _normal_cdf(values: Floats) -> Floats:
    arguments = (-values / math.sqrt(2)).tolist()
    return np.array([math.erfc(argument) / 2 for argument in arguments])
