"""The figures in reference_test.go that come from statsmodels and NumPy.

go test . -panel /tmp/panel.csv && python3 testdata/reference.py /tmp/panel.csv
"""
import sys
import time
import timeit

import numpy as np
import pandas as pd
import statsmodels.api as sm

np.set_printoptions(precision=10, suppress=True)
d = pd.read_csv(sys.argv[1])
firms = d.filter(regex="^f").values

lagged = sm.add_constant(d.filter(regex="^s").values[:-1])
print("quantile", sm.QuantReg(d.f0.values[1:], lagged).fit(0.05, p_tol=1e-10).params)

# A generalised share is the Cholesky one with the shocked firm ordered first.
for lags in (1, 2):
    shares = np.empty((5, 5))
    for j in range(5):
        order = np.roll(np.arange(5), -j)
        shares[order, j] = sm.tsa.VAR(firms[-252:, order]).fit(lags).fevd(10).decomp[:, -1, 0]
    shares /= shares.sum(1, keepdims=True)
    print("lags", lags, "row of f1", shares[1], "total", 1 - np.trace(shares) / 5)

weights = 0.5 ** (np.arange(500)[::-1] / 250)
roots = np.linalg.eigvalsh(np.cov(firms[-500:].T, aweights=weights))
print("absorption", roots[-1] / roots.sum())

print("mes", -np.expm1(d.tail(252).nsmallest(13, "index").f0).mean())


def covar():
    firm = d.f0.values[1:]
    sm.QuantReg(firm, lagged).fit(0.05)
    sm.QuantReg(firm, lagged).fit(0.5)
    sm.QuantReg(d["index"].values[1:], np.column_stack([firm, lagged])).fit(0.05)


def decomposition():
    sm.tsa.VAR(firms[-252:]).fit(1).fevd(10)


# The same estimations as BenchmarkEstimators, in milliseconds of processor time.
for work in (covar, decomposition):
    print(work.__name__, "ms", 50 * timeit.timeit(work, timer=time.process_time, number=20))
