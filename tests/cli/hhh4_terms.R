# Fits hhh4 with each term that epiweave shares with it. For each fit NAME it writes the input files,
# and NAME-hhh4.csv: estimates and standard errors of epiweave's parameters, or of their logarithms.
suppressMessages(library(surveillance))
data("measlesWeserEms", "fluBYBW")

write_wide <- function(values, ids, name) {
  colnames(values) <- ids
  write.csv(cbind(t = seq_len(nrow(values)), values), paste0(name, ".csv"), row.names = FALSE)
}

# Each of `rows` has weights on hhh4's coefficients, and a constant to add.
report <- function(name, counts, control, rows) {
  fit <- hhh4(counts, control)
  stopifnot(fit$convergence)
  estimates <- sapply(rows, function(row) {
    weights <- row[[1]]
    at <- match(names(weights), names(fit$coefficients))
    c(estimate = sum(weights * fit$coefficients[at]) + row[[2]],
      se = sqrt(drop(weights %*% fit$cov[at, at] %*% weights)))
  })
  write.csv(t(estimates), paste0(name, "-hhh4.csv"))
}
one <- function(name, sign = 1, constant = 0) list(setNames(sign, name), constant)
season <- addSeason2formula(~1, period = 52)
common <- list("log lambda" = one("ar.1"), "log overdispersion" = one("-log(overdisp)", -1),
               "gamma[1]" = one("end.sin(2 * pi * t/52)"))

measles <- measlesWeserEms
ids <- colnames(measles)
rows <- nrow(measles)
write_wide(observed(measles), ids, "measles")
people <- population(measles)
unvaccinated <- matrix(1 - measles@map@data[ids, "vacc1.2004"], rows, length(ids), byrow = TRUE)
# Made to change with time, at a pace of each district's own.
susceptible <- unvaccinated * exp(outer(seq_len(rows) / rows, seq(-1, 1, length.out = length(ids))))
write_wide(susceptible, ids, "susceptible")
offsets <- people * susceptible
write_wide(offsets, ids, "offsets")
# From each district to its neighbours, by their populations.
flows <- (neighbourhood(measles) == 1) * matrix(people[1, ], length(ids), length(ids), byrow = TRUE)
pairs <- which(flows > 0, arr.ind = TRUE)
write.csv(data.frame(from = ids[pairs[, 1]], to = ids[pairs[, 2]], flow = flows[pairs]),
          "flows.csv", row.names = FALSE)

for (kind in c("given", "shares")) {
  weights <- if (kind == "given") flows else flows / rowSums(flows)
  report(kind, measles,
         list(end = list(f = season, offset = offsets), ar = list(f = ~1), family = "NegBin1",
              ne = list(f = ~1, weights = flows, normalize = kind == "shares")),
         c(common, list("gamma[0]" = one("end.1", 1, log(mean(offsets[-1, ]))),
                        "log migration" = list(c(ne.1 = 1, ar.1 = -1), log(mean(weights[pairs]))))))
}

centred <- log(susceptible) - mean(log(susceptible[-1, ]))
scaled <- susceptible - mean(susceptible[-1, ])
scaled <- scaled / sqrt(mean(scaled[-1, ]^2))
report("covariates", measles,
       list(end = list(f = update(season, ~ . + scaled)), ar = list(f = ~ 1 + centred),
            family = "NegBin1", data = list(t = seq_len(rows) - 1, centred = centred, scaled = scaled)),
       c(common, list("cell_coefficient[0]" = one("end.scaled"),
                      "epidemic_coefficient[0]" = one("ar.centred"))))

flu <- fluBYBW[, order(-colSums(observed(fluBYBW)))[1:8]]
write_wide(observed(flu), colnames(flu), "flu")
each <- lapply(paste0("-log(overdisp.", colnames(flu), ")"), one, sign = -1)
report("dispersions", flu, list(end = list(f = season), ar = list(f = ~1), family = "NegBinM"),
       c(common[-2], setNames(each, sprintf("dispersion_effect[%d]", seq_along(each) - 1))))
