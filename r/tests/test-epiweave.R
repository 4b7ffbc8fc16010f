library(epiweave)

needed <- c("surveillance", "posterior", "igraph")
if (!nzchar(ew_program()) || !all(vapply(needed, requireNamespace, NA, quietly = TRUE))) {
  cat("SKIP the tests need the epiweave program and the suggested packages\n")
  quit()
}

calmly <- function(code) suppressWarnings(code, classes = "epiweave_unconverged")
short_fit <- function(...) calmly(ew_fit(..., warmup = 20, draws = 30, chains = 2, quiet = TRUE))
error_of <- function(code) tryCatch(code, epiweave_error = conditionMessage)
says <- function(text, part) any(grepl(part, text, fixed = TRUE))
as_file <- function(table) {
  utils::write.csv(table, path <- tempfile(fileext = ".csv"), row.names = FALSE)
  path
}
grDevices::pdf(NULL)

# A data frame, wide or long, gives the draws of its file.
set.seed(1)
wide <- data.frame(week = sprintf("2020-W%02d", 1:30), matrix(rpois(90, 6), 30))
names(wide)[-1] <- ids <- c("01001", "=b", "c, \"d\"")
wide[5, 2] <- NA
units <- data.frame(id = ids, population = c(1e5, 250000, 40000))
long <- data.frame(week = wide$week, unit = rep(ids, each = 30), count = unlist(wide[-1]),
                   row.names = NULL)
fit <- short_fit(wide, units = units, prior = list(migration = c(1, 4)), seed = 3)
draws <- ew_table(fit, "draws")
stopifnot(
  nrow(draws) == 60,
  identical(draws, ew_table(short_fit(as_file(wide), units = as_file(units), seed = 3,
                                      prior = "migration=1,4"), "draws")),
  identical(draws, ew_table(short_fit(long[90:1, ], units = units, seed = 3,
                                      prior = list(migration = c(1, 4))), "draws"))
)

# posterior, igraph and plot take a fit, and ids stay text.
estimates <- summary(fit)
chains <- posterior::as_draws_array(fit)
migration <- posterior::extract_variable_matrix(chains, "migration")
graph <- igraph::as.igraph(fit)
edges <- ew_edges(fit)
forecast <- ew_forecast(fit, horizon = 2)
stopifnot(
  identical(posterior::variables(chains), row.names(estimates)),
  all.equal(posterior::rhat(migration), estimates["migration", "rhat"]),
  identical(igraph::V(graph)$name, ids),
  nrow(edges) > 0,
  all(c(edges$from, edges$to) %in% ids),
  all.equal(igraph::E(graph)$probability, edges$probability),
  igraph::ecount(igraph::as.igraph(fit, min_probability = 2)) == 0,
  identical(unique(forecast$location), c(ids, "total")),
  identical(unique(forecast$time), c("2020-W31", "2020-W32")),
  nrow(plot(forecast, location = "01001")) == 2 * 23,
  plot(fit)$observed[1] == sum(wide[plot(fit)$time[1] == wide$week, -1]),
  says(capture.output(fit), "Verdict")
)

# Saving and comparing.
saved <- ew_save(fit, path <- tempfile(fileext = ".h5"))
comparison <- suppressWarnings(ew_compare(linked = saved, short_fit(wide, units = units, graph = "none")))
stopifnot(
  identical(summary(saved), estimates),
  says(error_of(ew_save(fit, path)), "exists"),
  identical(comparison$fits$path, c("linked", "fit2")),
  all.equal(comparison$fits$information$waic[1], fit$information$waic),
  says(readLines(suppressMessages(ew_report(fit, tempfile(), title = "A <b>"))), "A &lt;b&gt;")
)

# Errors and warnings are conditions, which name the data frame and its row.
wrong <- wide
wrong[7, "=b"] <- 2.5
stopifnot(
  says(error_of(ew_fit(wrong)), "counts, row 7, column '=b'"),
  says(error_of(ew_fit(wide, famliy = "negbin")), "--family"),
  says(error_of(ew_open("absent.h5")), "absent.h5"),
  inherits(tryCatch(ew_open(path), warning = identity), "epiweave_unconverged")
)

# Trajectories add up to their totals, and backtests are read and compared.
paths <- ew_trajectories(fit, horizon = 1, samples = 7)
sums <- tapply(paths$value, list(paths$sample, paths$location == "total"), sum)
past <- function(...) {
  suppressWarnings(ew_backtest(wide, origins = 4, horizon = 2, warmup = 20, draws = 30,
                               quiet = TRUE, ...))
}
linked <- past()
apart <- past(graph = "none")
scores <- suppressWarnings(ew_table(linked, "scores"))
paired <- suppressWarnings(ew_compare(linked = linked, apart = apart))$pairs$differences[[1]]
stopifnot(
  nrow(sums) == 7, sums[, 1] == sums[, 2],
  setequal(scores$location, c(ids, "total")),
  all.equal(paired$difference[paired$score == "wis"], apart$scores$wis - linked$scores$wis),
  says(error_of(ew_open_backtest(fit$path)), "not the result of a backtest"),
  says(error_of(suppressWarnings(ew_open(linked$path))), "not the result of a fit")
)

# An sts object brings its times, populations, borders and outlines.
data("measlesWeserEms", package = "surveillance")
measles <- short_fit(measlesWeserEms, graph = "borders")
places <- ew_table(measles, "constant_data/unit")
found <- jsonlite::parse_json(paste(ew_inspect(measlesWeserEms, json = TRUE), collapse = ""))
stopifnot(
  identical(places$unit, colnames(measlesWeserEms)),
  all.equal(places$population, unname(measlesWeserEms@populationFrac[1, ])),
  abs(places$lon - vapply(measlesWeserEms@map@polygons, function(area) area@labpt[1], 0)) < 0.1,
  nrow(ew_edges(measles)) == sum(measlesWeserEms@neighbourhood == 1) / 2,
  found$total_cases == sum(measlesWeserEms@observed),
  found$first_time == "2001-W01",
  found$last_time == "2002-W52"
)

# Years of 52 rows that pass a week 53 are numbered, and months are months.
series <- function(...) ew_inspect(surveillance::sts(matrix(rpois(120, 5), 60), ...), csv = TRUE)
stopifnot(
  startsWith(series(start = c(2004, 1), frequency = 52)[61], "60,"),
  startsWith(series(start = c(2004, 3), frequency = 12)[12], "2005-01,")
)

last_week <- short_fit(wide[-30, ])
warm <- ew_table(short_fit(wide, start_from = last_week), "draws")
stopifnot(
  identical(warm, ew_table(short_fit(wide, start_from = last_week$path), "draws")),
  !identical(warm, ew_table(short_fit(wide), "draws"))
)

options(epiweave.program = "/absent/epiweave")
stopifnot(says(error_of(ew_fit(wide)), "program was not found"))
