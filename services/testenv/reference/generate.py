#!/usr/bin/python3
"""Writes the reference cases beside this file. Needs NumPy and SciPy.

Each answer comes from a general solver applied to the equations in docs/models, by another
method than the engine's. The cases check the code against that reading, not against the papers' results.
"""
import json
import pathlib

import numpy as np
from scipy import optimize
from scipy.stats import norm

random = np.random.default_rng(20)


def uniform(low, high, size=None):
    return np.round(random.uniform(low, high, size), 4).tolist()


def clearing(external_assets, external_liabilities, owed):
    """The greatest clearing vector as a mixed-integer programme. A bank marked idle pays nothing."""
    owed = np.array(owed)
    n, due = len(owed), owed.sum(axis=1)
    net = np.subtract(external_assets, external_liabilities)
    received = (owed / due[:, None]).T
    unit = np.eye(n)
    within_means = optimize.LinearConstraint(np.hstack([unit - received, -np.diag(np.abs(net))]), ub=net)
    idle_pays_nothing = optimize.LinearConstraint(np.hstack([unit, np.diag(due)]), ub=due)
    best = optimize.milp(
        np.r_[-np.ones(n), np.zeros(n)],
        constraints=[within_means, idle_pays_nothing],
        integrality=np.r_[np.zeros(n), np.ones(n)],
        bounds=optimize.Bounds(0, np.r_[due, np.ones(n)]),
        options={"mip_rel_gap": 0},
    )
    return {"payments": (np.round(best.x[:n], 9) + 0).tolist()}


def clearing_input(banks):
    owed = np.array(uniform(0.5, 8, (banks, banks))) * (1 - np.eye(banks))
    return {
        "external_assets": uniform(40, 90, banks),
        "external_liabilities": uniform(45, 85, banks),
        "owed": owed.tolist(),
    }


def merton(equity, equity_volatility, barrier, rate, years):
    """Both Black-Scholes conditions by nested bracketing."""
    debt = barrier * np.exp(-rate * years)

    def d1(assets, sigma):
        return np.log(assets / debt) / (sigma * years**0.5) + sigma * years**0.5 / 2

    def assets_at(sigma):
        def call_gap(assets):
            d = d1(assets, sigma)
            return assets * norm.cdf(d) - debt * norm.cdf(d - sigma * years**0.5) - equity

        return optimize.brentq(call_gap, equity, 2 * (equity + debt), xtol=1e-14)

    def volatility_gap(sigma):
        assets = assets_at(sigma)
        return norm.cdf(d1(assets, sigma)) * sigma * assets - equity_volatility * equity

    sigma = optimize.brentq(volatility_gap, 1e-4, equity_volatility, xtol=1e-16)
    assets = assets_at(sigma)
    d = d1(assets, sigma)
    default = norm.sf(d - sigma * years**0.5)
    put = debt * default - assets * norm.sf(d)
    return {"assets": assets, "asset_volatility": sigma, "default_probability": default, "put": put}


def merton_input(leverage):
    equity = uniform(20, 80)
    return {
        "equity": equity,
        "equity_volatility": uniform(0.35, 1.1),
        "barrier": round(equity * leverage, 2),
        "rate": uniform(0, 0.06),
        "years": uniform(0.5, 3),
    }


def rollover(asset_return, equity, liquid, liquidation_value, conservatism, outside_return, debt_lgd, shock_mean, shock_sd):
    """The first sign change of the creditors' surplus on a fine grid, then bracketing."""

    def threshold(face):
        short = conservatism * face - liquid
        cost = np.maximum(short / liquidation_value, short * outside_return)
        return asset_return * (1 + equity - liquid) - cost - (1 - conservatism) * face

    def surplus(face):
        return face * (1 - debt_lgd * norm.sf(threshold(face), shock_mean, shock_sd)) - outside_return

    grid = np.linspace(outside_return, asset_return, 20001)
    enough = np.flatnonzero(surplus(grid) >= 0)
    if len(enough) == 0:
        return {"frozen": True}
    face = optimize.brentq(surplus, grid[enough[0] - 1], grid[enough[0]], xtol=1e-15)
    return {"frozen": False, "face_value": face, "threshold": float(threshold(face))}


def rollover_input(shock_mean):
    return {
        "asset_return": uniform(1.1, 1.16),
        "equity": uniform(0.07, 0.11),
        "liquid": uniform(0.1, 0.35),
        "liquidation_value": uniform(0.55, 0.85),
        "conservatism": uniform(0.2, 0.35),
        "outside_return": uniform(1, 1.03),
        "debt_lgd": uniform(0.4, 0.7),
        "shock_mean": shock_mean,
        "shock_sd": uniform(0.04, 0.06),
    }


def premium(**t):
    """The investor's best purchase on a fine grid, then a bounded search around it."""
    vix, cost, unhedged, sales = t["vix"], t["cost_of_equity"], t["unhedged"], t["sales"]

    def stable_funding(amount, factor):
        return amount * max(0, factor - t["tier1"] / t["exposure"]) * t["repo_spread"] / 10

    def dealer_premium(x):
        held = x / t["daily_liquidation"] / 252
        capital = min(1, t["market_rwa"] + 0.0001749 * vix**2 + 0.000071 * vix + 0.00803)
        funding = t["risk_free"] + t["dealer_haircut"] * t["dealer_pd"] * t["dealer_lgd"] + t["lcr_cost"]
        funding += t["leverage_target"] * unhedged * x * cost / 100 + stable_funding(x, t["rsf_corporate"])
        hedging = held * max(0, 0.004 + 1.613 * t["vix_change"]) / 1e4 * x * (1 - unhedged) + t["hedging_spread"]
        excess = 0 if t["capacity"] is None else max(0, x - t["capacity"])
        exposed = held * (capital * cost + funding)
        hedged = held * (t["leverage_target"] * cost + funding) + hedging
        return unhedged * exposed + (1 - unhedged) * hedged + cost * excess / t["daily_liquidation"] / 252

    haircut = max(0, 0.001 * vix - 0.0021)

    def loss(q):
        repo = t["risk_free"] + haircut * t["investor_pd"] * t["investor_lgd"] + stable_funding(q, t["rsf_reverse"])
        return -q * (dealer_premium(sales - q) - repo * t["investor_holding_years"] - t["bid_ask"])

    grid = np.linspace(0, min(sales, t["liquid_assets"] / haircut), 4001)
    i = np.argmin([loss(q) for q in grid])
    low, high = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
    inner = optimize.minimize_scalar(loss, bounds=(low, high), method="bounded", options={"xatol": 1e-12}).x
    q = min([low, inner, high], key=loss)
    return {"investor_purchase": round(q, 6), "premium_bps": round(1e4 * dealer_premium(sales - q), 5)}


def premium_input(sales, vix, capacity, liquid_assets=60):
    ranges = {
        "unhedged": (0.1, 0.6), "leverage_target": (0.03, 0.05), "cost_of_equity": (0.08, 0.13),
        "market_rwa": (0.04, 0.08), "risk_free": (0.005, 0.04), "dealer_haircut": (0.02, 0.04),
        "dealer_pd": (0.002, 0.01), "dealer_lgd": (0.3, 0.6), "investor_pd": (0.002, 0.01),
        "investor_lgd": (0.3, 0.6), "lcr_cost": (0, 0.001), "rsf_reverse": (0, 0.15), "rsf_corporate": (0, 0.5),
        "tier1": (150, 260), "exposure": (4000, 6000), "repo_spread": (0, 0.003), "daily_liquidation": (0.4, 0.9),
        "bid_ask": (0.002, 0.006), "hedging_spread": (0, 0.0003), "investor_holding_years": (0.1, 0.5),
    }
    terms = {name: uniform(*bounds) for name, bounds in ranges.items()}
    market = {"vix": vix, "vix_change": vix - 18}
    return terms | market | {"sales": sales, "capacity": capacity, "liquid_assets": liquid_assets}


CASES = {
    clearing: [clearing_input(banks) for banks in (2, 4, 7, 10)],
    merton: [merton_input(leverage) for leverage in (0.8, 4, 12, 30)],
    rollover: [rollover_input(mean) for mean in (-0.02, 0.01, 0.03, 0.05, 0.2)],
    premium: [
        premium_input(4, 12, None),
        premium_input(45, 30, 300),
        premium_input(90, 55, 20),
        premium_input(120, 70, None, liquid_assets=1),
    ],
}

for solve, inputs in CASES.items():
    lines = [json.dumps({"input": case, "expected": solve(**case)}) for case in inputs]
    pathlib.Path(__file__).with_name(solve.__name__ + ".json").write_text("[\n" + ",\n".join(lines) + "\n]\n")
