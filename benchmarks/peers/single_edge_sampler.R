# Baseline: the published sampler's scheme, in R. One iteration is 26 add-or-delete
# proposals on two recomputed rows, then one +-0.01 step of the migration rate.
# gamma, lambda and the change points stay at the values of configs/cities15.ini.
# usage: Rscript single_edge_sampler.R COUNTS.csv SECONDS
args <- commandArgs(TRUE)
z <- t(as.matrix(read.csv(args[1])[, -1]))
n <- nrow(z); steps <- seq_len(ncol(z) - 1); pairs <- choose(n, 2)
now <- z[, -1]; before <- z[, -ncol(z)]
nu <- exp(log(10) / 2 + 0.25 * sin(2 * pi * steps / 52) + 0.75 * cos(2 * pi * steps / 52))
lambda <- ifelse(steps > 39 & steps <= 49, 0.6, 0.35)
row_loglik <- function(i, linked, m) {
  mu <- nu + lambda * (before[i, ] + m * colSums(before[linked[i, ], , drop = FALSE]))
  sum(now[i, ] * log(mu) - mu)
}
loglik <- function(linked, m) sum(vapply(seq_len(n), row_loglik, 0, linked, m))

set.seed(1)
linked <- matrix(FALSE, n, n); upper <- upper.tri(linked)
m <- 0.2; edges <- 0; trace <- matrix(0, 1e6, 2); iteration <- 0
start <- Sys.time()
while (difftime(Sys.time(), start, units = "secs") < as.numeric(args[2])) {
  for (k in 1:26) {
    add <- runif(1) < 0.5
    candidates <- which(upper & linked != add)
    if (length(candidates) == 0) next
    pair <- arrayInd(candidates[sample.int(length(candidates), 1)], dim(linked))
    proposed <- linked
    proposed[pair[1], pair[2]] <- proposed[pair[2], pair[1]] <- add
    # The Hastings ratio cancels the prior ratio when p is uniform.
    gain <- sum(vapply(pair, function(i) row_loglik(i, proposed, m) - row_loglik(i, linked, m), 0))
    if (log(runif(1)) < gain) { linked <- proposed; edges <- edges + if (add) 1 else -1 }
  }
  step <- m + runif(1, -0.01, 0.01)
  if (step > 0 && step < 1 && log(runif(1)) < loglik(linked, step) - loglik(linked, m)) m <- step
  iteration <- iteration + 1
  trace[iteration, ] <- c(edges, m)
}
kept <- trace[(iteration %/% 10):iteration, ]
ess <- apply(kept, 2, posterior::ess_bulk)
cat(sprintf("iterations %d, mean edges %.2f, mean migration %.4f\n", iteration, mean(kept[, 1]), mean(kept[, 2])))
cat(sprintf("min bulk ESS per second: %.3f\n", min(ess) / (0.9 * as.numeric(args[2]))))
