#!/usr/bin/python3
"""Times three of the engine's jobs in vectorised NumPy, at the sizes of its Baseline benchmarks.

Prints each job's name and its least time in seconds over three runs. Needs NumPy and pandas.
"""
import timeit

import numpy as np
import pandas as pd

DAYS, SEGMENTS, INDICATORS, DECAY = 10_000, 7, 2, 0.97
MONTHS, VARIABLES, LAGS, POSTERIOR_DRAWS = 430, 7, 2, 1_000
BANKS, LOSS_DRAWS = 48, 10_000


def index():
    """The stress index on every day: ranks among past values, weighted by moving correlations."""
    history = pd.DataFrame(np.random.default_rng(0).normal(size=(DAYS, SEGMENTS * INDICATORS)))
    scores = history.expanding().rank(pct=True).values.reshape(DAYS, SEGMENTS, INDICATORS).mean(-1)
    centred = scores - 0.5
    products = np.einsum("ti,tj->tij", centred, centred).reshape(DAYS, -1)
    start = np.identity(SEGMENTS).reshape(1, -1) / 12
    smoothed = pd.DataFrame(np.vstack([start, products])).ewm(alpha=1 - DECAY, adjust=False).mean()
    covariance = smoothed.values[1:].reshape(DAYS, SEGMENTS, SEGMENTS)
    scaled = scores / SEGMENTS / np.sqrt(np.einsum("tii->ti", covariance))
    return np.einsum("ti,tij,tj->t", scaled, covariance, scaled)


def regime_log_density(regressors, outcomes, members, random):
    """Draws one regime's coefficients and covariance, and returns every month's log density under them."""
    x, y = regressors[members], outcomes[members]
    precision = x.T @ x + 25 * np.identity(x.shape[1])
    centre = np.linalg.solve(precision, x.T @ y)
    squares = np.identity(VARIABLES) + y.T @ y - centre.T @ precision @ centre
    normals = random.normal(size=(len(y) + VARIABLES + 2, VARIABLES))
    wishart = np.linalg.solve(np.linalg.cholesky(squares).T, normals.T)
    whiten = np.linalg.cholesky(wishart @ wishart.T)
    noise = np.linalg.solve(np.linalg.cholesky(precision).T, random.normal(size=centre.shape))
    coefficients = centre + noise @ np.linalg.inv(whiten)
    errors = (outcomes - regressors @ coefficients) @ whiten
    return np.log(whiten.diagonal()).sum() - 0.5 * np.einsum("ti,ti->t", errors, errors)


def tvar():
    """A Gibbs sampler for a two-regime VAR that keeps 8 to 16% of months in the high regime."""
    random = np.random.default_rng(0)
    levels = random.normal(size=(MONTHS + LAGS, VARIABLES))
    lagged = [levels[LAGS - lag : LAGS - lag + MONTHS] for lag in range(1, LAGS + 1)]
    by_stress = np.argsort(lagged[0][:, 0])
    regressors = np.column_stack([*lagged, np.ones(MONTHS)])[by_stress]
    outcomes = levels[LAGS:][by_stress]
    fewest, most = int(0.84 * MONTHS), int(0.92 * MONTHS)
    low_months = [fewest]
    for _ in range(POSTERIOR_DRAWS):
        low = regime_log_density(regressors, outcomes, np.s_[: low_months[-1]], random)
        high = regime_log_density(regressors, outcomes, np.s_[low_months[-1] :], random)
        gain = (low - high).cumsum()[fewest - 1 : most - 1]
        low_months.append(fewest + np.argmax(gain + random.gumbel(size=len(gain))))
    return low_months


def clearing():
    """Eisenberg-Noe payments for all draws together, by iteration from full payment."""
    random = np.random.default_rng(0)
    liabilities = random.random((BANKS, BANKS))
    np.fill_diagonal(liabilities, 0)
    promised = liabilities.sum(1)
    relative = liabilities / promised.reshape(-1, 1)
    outside = random.normal(2, 2, (LOSS_DRAWS, BANKS)) + promised - liabilities.sum(0)
    paid, change = np.broadcast_to(promised, outside.shape), np.inf
    while change >= 1e-10:
        affordable = (outside + paid @ relative).clip(0, promised)
        paid, change = affordable, (paid - affordable).max()
    return paid


for job in (index, tvar, clearing):
    print(job.__name__, round(min(timeit.repeat(job, number=1, repeat=3)), 4))
