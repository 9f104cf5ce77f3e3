# The figures in reference_test.go that come from R.
#   go test . -panel /tmp/panel.csv && Rscript testdata/reference.R /tmp/panel.csv
suppressMessages({library(fGarch); library(quantreg)})
options(digits = 10)
d <- read.csv(commandArgs(TRUE)[1])

# APARCH with a power of 2 is GJR: a rise weighs a(1 - g)^2 and a fall a(1 + g)^2.
gjr <- function(r) {
  fit <- garchFit(~aparch(1, 1), 100 * r, delta = 2, include.delta = FALSE,
                  include.mean = FALSE, trace = FALSE)
  k <- unname(coef(fit))
  print(c(omega = k[1], alpha = k[2] * (1 - k[3])^2, gamma = 4 * k[2] * k[3], beta = k[4]))
  residuals(fit, standardize = TRUE)
}
m <- gjr(d$index)
z <- gjr(d$f0)

# DCC's likelihood in matrix form, maximised by optim.
pair <- cbind(z, m)
S <- cov2cor(crossprod(pair))
walk <- function(k) {
  Q <- S
  cost <- 0
  for (t in seq_along(m)) {
    R <- cov2cor(Q)
    cost <- cost + log(det(R)) + drop(pair[t, ] %*% solve(R, pair[t, ]))
    Q <- (1 - sum(k)) * S + k[1] * tcrossprod(pair[t, ]) + k[2] * Q
  }
  c(cost, cov2cor(Q)[1, 2])
}
k <- optim(c(0.05, 0.9), function(k) if (min(k) < 0 || sum(k) >= 1) Inf else walk(k)[1],
           control = list(reltol = 1e-12))$par
print(c(a = k[1], b = k[2], next_correlation = walk(k)[2]))

state <- as.matrix(d[, c("s0", "s1", "s2")])
lagged <- state[-nrow(d), ]
tail <- coef(rq(d$f0[-1] ~ lagged, 0.05))
median <- coef(rq(d$f0[-1] ~ lagged, 0.5))
system <- coef(rq(d$index[-1] ~ d$f0[-1] + lagged, 0.05))
print(rbind(tail, median))
print(system)
print(c(delta_covar = unname(system[2]) * sum((median - tail) * c(1, state[nrow(d), ]))))

# The same estimations as BenchmarkEstimators, in milliseconds of processor time.
timed <- function(work, n) 1000 * sum(system.time(for (i in 1:n) work())[1:2]) / n
x <- cbind(1, lagged)
print(c(
  garch_ms = timed(function() capture.output(gjr(d$f0)), 5),
  covar_ms = timed(function() {
    rq.fit(x, d$f0[-1], 0.05)
    rq.fit(x, d$f0[-1], 0.5)
    rq.fit(cbind(d$f0[-1], x), d$index[-1], 0.05)
  }, 100)
))
