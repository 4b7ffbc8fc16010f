# A backtest is the path of its result file, and its summary.

ew_backtest <- function(counts = NULL, ..., out = tempfile("backtest-", fileext = ".h5")) {
  ew_run("backtest", counts = counts, ..., out = out)
  # The run has warned already of fits that did not converge.
  suppressWarnings(ew_open_backtest(out), classes = "epiweave_warning")
}

ew_open_backtest <- function(path) {
  details <- from_json(ew_run("summary", path, json = TRUE))
  if (!identical(details[["kind"]], "backtest")) fail(path, " is not the result of a backtest")
  structure(c(list(path = normalizePath(path)), details), class = "epiweave_backtest")
}

print.epiweave_backtest <- function(x, ...) {
  print(ew_run("summary", x))
  invisible(x)
}
