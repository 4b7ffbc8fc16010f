# Writes the figures that the diagnostics are held to, so that the tests need no R:
#   Rscript tests/diagnostics/make_reference.R > tests/data/diagnostics-reference.txt
# Each case takes two lines: its name, chains, draws per chain and figures; then its draws.
suppressPackageStartupMessages(library(posterior))
set.seed(1)

autoregressive <- function(draws, chains, phi) {
  replicate(chains, as.numeric(stats::filter(rnorm(draws), phi, method = "recursive")))
}

# Gelman et al. (2013), equations 11.3, 11.7 and 11.8, with no transform to speed them up.
classic_ess <- function(x) {
  n <- nrow(x) %/% 2
  x <- cbind(head(x, n), tail(x, n))
  total <- mean(apply(x, 2, stats::var)) * (n - 1) / n + stats::var(colMeans(x))
  if (total == 0) return(NA)
  rho <- sapply(seq_len(n - 1), function(lag) 1 - mean(diff(x, lag)^2) / (2 * total))
  last <- 1
  while (last + 2 < n && rho[last + 1] + rho[last + 2] >= 0) last <- last + 2
  time <- 1 + 2 * sum(rho[1:last])
  if (time > 0) length(x) / time else NA
}

cases <- list(
  independent = autoregressive(100, 4, 0),
  sticky = autoregressive(300, 4, 0.9),
  antithetic = autoregressive(100, 2, -0.8),
  odd_length = autoregressive(151, 3, 0.5),
  one_chain = autoregressive(200, 1, 0.6),
  shifted = sweep(autoregressive(100, 3, 0.3), 2, c(0, 0, 2), "+"),
  scaled = sweep(autoregressive(100, 3, 0.3), 2, c(1, 1, 5), "*"),
  heavy_tails = matrix(rcauchy(400), 100),
  far_from_zero = autoregressive(60, 2, 0.5) - 1e6,
  repeats = apply(autoregressive(40, 4, 0), 2, rep, each = 5),
  counts = matrix(rpois(800, 2), 200),
  sticky_counts = round(autoregressive(200, 4, 0.9) / 2),
  rare_event = matrix(rbinom(800, 1, 0.03), 200),
  binary = matrix(rbinom(400, 1, 0.4), 100),
  even_split = matrix(sample(rep(0:1, 100)), 100),
  one_still_chain = cbind(autoregressive(50, 2, 0.2), 0.3),
  short = autoregressive(6, 4, 0),
  short_odd = autoregressive(13, 2, 0.2),
  constant = matrix(3, 20, 2)
)

for (name in names(cases)) {
  x <- round(cases[[name]], 3)
  figures <- suppressWarnings(c(
    rhat(x), ess_bulk(x), ess_tail(x), ess_mean(x), mcse_mean(x), classic_ess(x),
    mean(x), stats::sd(x), median(x), quantile(x, 0.1),
    coda::HPDinterval(coda::as.mcmc(as.numeric(x)))
  ))
  writeLines(paste(c(name, ncol(x), nrow(x), sprintf("%.15g", figures)), collapse = " "))
  writeLines(paste(sprintf("%.15g", x), collapse = " "))
}
