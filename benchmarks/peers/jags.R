# Peer: JAGS (Debian: jags, r-cran-rjags) on the graph and the migration rate.
# gamma, lambda and the change points stay at the values of configs/cities15.ini.
# usage: Rscript jags.R COUNTS.csv ITERATIONS
suppressMessages(library(rjags))
args <- commandArgs(TRUE)
z <- as.matrix(read.csv(args[1])[, -1]); steps <- seq_len(nrow(z) - 1)
data <- list(
  now = z[-1, ], before = z[-nrow(z), ], units = ncol(z), steps = length(steps),
  nu = exp(log(10) / 2 + 0.25 * sin(2 * pi * steps / 52) + 0.75 * cos(2 * pi * steps / 52)),
  lambda = ifelse(steps > 39 & steps <= 49, 0.6, 0.35))
code <- "model {
  p ~ dunif(0, 1)
  m ~ dunif(0, 1)
  for (i in 1:units) { linked[i, i] <- 0 }
  for (i in 2:units) { for (j in 1:(i - 1)) {
    linked[i, j] ~ dbern(p)
    linked[j, i] <- linked[i, j]
  } }
  edges <- sum(linked) / 2
  for (t in 1:steps) { for (i in 1:units) {
    now[t, i] ~ dpois(nu[t] + lambda[t] * (before[t, i] + m * inprod(linked[i, ], before[t, ])))
  } }
}"
model <- jags.model(textConnection(code), data, list(p = 0.1, m = 0.2), n.adapt = 500, quiet = TRUE)
seconds <- system.time(
  draws <- coda.samples(model, c("edges", "m"), as.integer(args[2]), progress.bar = "none")[[1]])[["elapsed"]]
print(colMeans(draws))
cat(sprintf("min bulk ESS per second: %.3f\n", min(apply(draws, 2, posterior::ess_bulk)) / seconds))
