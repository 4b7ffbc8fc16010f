#!/usr/bin/env Rscript
# Effective draws per second of the outbreak models.
#
#   Rscript benchmarks/models/speed.R EPIWEAVE [hawkes] [sir] [sinr] [million]
#
# Each fit runs four chains, one after another, on one thread. Its time is the wall time of all of
# it, start-up and warm-up included, and its ESS is the lowest bulk ESS of any parameter by the
# package posterior. Needs the R packages posterior and rjags. The real data are looked for in
# $EPIWEAVE_SHARED, or else in ../shared; without them, simulated data stand in.

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) stop("usage: speed.R EPIWEAVE [hawkes] [sir] [sinr] [million]")
program <- normalizePath(arguments[1], mustWork = TRUE)
here <- dirname(normalizePath(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE))))
shared <- Sys.getenv("EPIWEAVE_SHARED", file.path(here, "..", "..", "..", "shared"))

epiweave <- function(...) {
  log <- tempfile()
  output <- system2(program, shQuote(c(...)), stdout = TRUE, stderr = log)
  if (!is.null(attr(output, "status"))) stop(paste(readLines(log), collapse = "\n"))
  output
}

simulated <- function(model, ...) {
  file <- tempfile(fileext = ".csv")
  epiweave("simulate", "--model", model, "--seed", 1, "--out", file, ...)
  file
}

fixed <- function(...) as.vector(rbind("--fix", c(...)))

# `draws` is iteration by chain by parameter.
report <- function(label, seconds, draws) {
  ess <- min(apply(draws, 3, posterior::ess_bulk))
  rhat <- max(apply(draws, 3, posterior::rhat))
  means <- paste(dimnames(draws)[[3]], signif(apply(draws, 3, mean), 3), collapse = ", ")
  cat(sprintf("  %-16s %6.2f s  ESS %6.0f  %8.1f per s  R-hat %.3f  %s\n",
              label, seconds, ess, ess / seconds, rhat, means))
  invisible(ess / seconds)
}

with_epiweave <- function(label, parameters, ...) {
  out <- tempfile(fileext = ".h5")
  seconds <- system.time(epiweave("fit", "--threads", 1, "--seed", 1, "--out", out, ...))[[3]]
  table <- read.csv(text = epiweave("export", out, "--what", "draws"))
  table <- table[order(table$chain, table$draw), parameters]
  shape <- c(nrow(table) / 4, 4, length(parameters))
  report(label, seconds, array(unlist(table), shape, list(NULL, NULL, parameters)))
}

# JAGS starts near the posterior, and runs long enough for its ESS to be measured.
with_jags <- function(file, data, start, iterations) {
  starts <- lapply(1:4, function(k) c(start, .RNG.name = "base::Mersenne-Twister", .RNG.seed = k))
  loadNamespace("rjags")
  seconds <- system.time({
    model <- rjags::jags.model(file.path(here, file), data, starts, n.chains = 4,
                               n.adapt = iterations / 10, quiet = TRUE)
    chains <- rjags::coda.samples(model, names(start), iterations, progress.bar = "none")
  })[[3]]
  report("JAGS", seconds, unclass(posterior::as_draws_array(chains))[, , names(start)])
}

ratio <- function(ours, theirs) cat(sprintf("  ratio %.1f\n", ours / theirs))

hawkes <- function() {
  file <- file.path(shared, "data", "classic", "meningococcal-events.csv")
  if (!file.exists(file)) {
    file <- simulated("hawkes", "--last-time", 2557, fixed("mu=0.15", "r0=0.4", "gamma=0.07"))
  }
  time <- read.csv(file)$time
  cat("hawkes:", length(time), "events of", basename(file), "\n")
  start <- list(background = 0.15, reproduction = 0.4, decay = 0.07)
  ours <- with_epiweave("epiweave", names(start), "--model", "hawkes", "--events", file,
                        "--last-time", 2557, "--draws", 10000)
  ratio(ours, with_jags("hawkes.bug", list(time = time, end = 2557, zero = 0), start, 2000))
}

sir <- function() {
  file <- simulated("sir", fixed("beta=0.4", "gamma=0.125", "initial_infected=1"))
  cat("sir: 30 days with beta 0.4 and gamma 1/8\n")
  start <- list(beta = 0.4, gamma = 0.125, initial_infected = 1)
  ours <- with_epiweave("epiweave", names(start), "--model", "sir", "--counts", file,
                        "--population", "100000", "--draws", 10000)
  data <- list(cases = read.csv(file)$cases, population = 1e5)
  ratio(ours, with_jags("sir.bug", data, start, 50000))
}

sinr <- function() {
  files <- c("500 houses" = simulated("sinr", "--houses", 500, fixed("beta=0.5", "r=1")),
             Hagelloch = file.path(shared, "data", "classic", "hagelloch.csv"))
  for (name in names(files)[file.exists(files)]) {
    cat("sinr:", name, "\n")
    for (share in c(0, 0.25)) {
      with_epiweave(paste("noncentred", share), c("beta", "notification_rate"), "--model", "sinr",
                    "--cases", files[[name]], "--noncentred", share,
                    "--draws", if (name == "Hagelloch") 2000 else 500)
    }
  }
}

million <- function() {
  file <- simulated("hawkes", "--last-time", "500000", fixed("mu=1", "r0=0.5", "gamma=2"))
  cat("hawkes:", length(readLines(file)) - 1, "events with background 1, reproduction 0.5, decay 2\n")
  with_epiweave("epiweave", c("background", "reproduction", "decay"), "--model", "hawkes",
                "--events", file, "--last-time", "500000")
}

parts <- list(hawkes = hawkes, sir = sir, sinr = sinr, million = million)
chosen <- if (length(arguments) > 1) arguments[-1] else names(parts)
for (name in match.arg(chosen, names(parts), several.ok = TRUE)) parts[[name]]()
