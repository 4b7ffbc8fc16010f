# Fits, and what is read from them. A fit is the path of its result file, and its summary.

ew_fit <- function(counts = NULL, ..., out = tempfile("fit-", fileext = ".h5")) {
  options <- list(counts = counts, ..., out = out)
  with_scratch(function(scratch) execute(c("fit", option_words(options, scratch)), scratch))
  ew_open(out)
}

ew_open <- function(path) {
  details <- from_json(ew_run("summary", path, json = TRUE))
  if (is.null(details[["converged"]])) fail(path, " is not the result of a fit")
  if (!details$converged) {
    text <- paste(c(details$verdict$headline, unlist(details$verdict$problems)), collapse = " ")
    warning(warningCondition(text, class = c("epiweave_unconverged", "epiweave_warning")))
  }
  structure(c(list(path = normalizePath(path)), details), class = "epiweave_fit")
}

ew_inspect <- function(counts, ...) {
  options <- list(counts = counts, ...)
  if (inherits(counts, "sts")) {
    options <- with_sts(options)
    if (is.null(options[["graph"]])) options$graph <- options[["borders"]]
    options$borders <- options$period <- NULL
  }
  do.call(ew_run, c("inspect", options))
}

ew_save <- function(fit, path, force = FALSE) {
  source <- result_path(fit)
  if (!file.exists(source)) fail("the fit's file is gone: ", source)
  if (file.exists(path) && !force) fail(path, " exists. Overwrite it with force = TRUE.")
  # A copy that fails must not take the place of an earlier file.
  partial <- tempfile(basename(path), dirname(path))
  on.exit(unlink(partial))
  if (!file.copy(source, partial) || !file.rename(partial, path)) fail("cannot write ", path)
  invisible(suppressWarnings(ew_open(path), classes = "epiweave_unconverged"))
}

ew_table <- function(fit, what, ...) {
  if (identical(what, "graphml")) fail("graphml is not a table: use igraph::as.igraph")
  read_table(ew_run("export", fit, what = what, ...))
}

ew_edges <- function(fit, min_probability = 0) {
  edges <- ew_table(fit, "edges")
  edges[edges$probability >= min_probability, ]
}

ew_forecast <- function(fit, horizon = 4, seed = NULL) {
  hub <- read_table(ew_run("forecast", fit, horizon = horizon, seed = seed, time_labels = TRUE))
  forecast <- data.frame(location = hub$location, horizon = hub$horizon,
                         time = hub$target_end_date, level = hub$output_type_id, value = hub$value)
  structure(forecast, class = c("epiweave_forecast", "data.frame"))
}

ew_trajectories <- function(fit, horizon = 4, samples = 100, seed = NULL) {
  hub <- read_table(ew_run("forecast", fit, horizon = horizon, samples = samples, seed = seed,
                           time_labels = TRUE))
  hub <- hub[hub$output_type == "sample", ]
  data.frame(location = hub$location, horizon = hub$horizon, time = hub$target_end_date,
             sample = as.integer(hub$output_type_id), value = hub$value)
}

ew_report <- function(fit, path, ...) {
  ew_run("report", fit, out = path, ...)
  invisible(path)
}

ew_compare <- function(..., threshold = NULL) {
  fits <- list(...)
  labels <- if (is.null(names(fits))) character(length(fits)) else names(fits)
  labels <- ifelse(nzchar(labels), labels, paste0("fit", seq_along(fits)))
  if (anyDuplicated(labels) || !all(grepl("^\\w[\\w .-]*$", labels, perl = TRUE))) {
    fail("the fits need names that differ, of letters, digits and spaces")
  }
  with_scratch(function(scratch) {
    # The program runs in the folder, so that it knows each fit by its label alone.
    paths <- vapply(fits, result_path, "")
    if (!all(file.exists(paths))) fail("there is no file ", paths[!file.exists(paths)][1])
    words <- c("compare", labels, option_words(list(threshold = threshold), scratch))
    file.symlink(normalizePath(paths), file.path(scratch, labels))
    text <- execute(words, scratch, folder = scratch)
    details <- from_json(execute(c(words, "--json"), scratch, folder = scratch, echo = FALSE))
    structure(c(list(text = text), details), class = "epiweave_comparison")
  })
}

print.epiweave_comparison <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

print.epiweave_fit <- function(x, ...) {
  print(ew_run("summary", x))
  invisible(x)
}

summary.epiweave_fit <- function(object, ...) {
  estimates <- ew_table(object, "estimates")
  data.frame(estimates[-1], row.names = estimates[[1]])
}

as_draws.epiweave_fit <- function(x, all = FALSE, ...) {
  draws <- ew_table(x, "draws", all = all)
  posterior::as_draws_df(data.frame(draws[-(1:2)], .chain = draws$chain + 1L,
                                    .iteration = draws$draw + 1L, check.names = FALSE))
}

as.igraph.epiweave_fit <- function(x, min_probability = 0, ...) {
  graph <- with_scratch(function(scratch) {
    path <- file.path(scratch, "network.graphml")
    writeLines(ew_run("export", x, what = "graphml"), path, useBytes = TRUE)
    igraph::read_graph(path, format = "graphml")
  })
  # igraph finds a vertex by its `name`, and draws its `label`.
  graph <- igraph::set_vertex_attr(graph, "label", value = igraph::vertex_attr(graph, "name"))
  graph <- igraph::set_vertex_attr(graph, "name", value = igraph::vertex_attr(graph, "id"))
  igraph::delete_edges(graph, which(igraph::edge_attr(graph, "probability") < min_probability))
}

result_path <- function(fit) {
  if (inherits(fit, c("epiweave_fit", "epiweave_backtest"))) return(fit$path)
  if (!is.character(fit) || length(fit) != 1) fail("expected a fit, or the path of a file")
  path.expand(fit)
}

from_json <- function(lines) {
  jsonlite::parse_json(paste(lines, collapse = "\n"), simplifyVector = TRUE)
}

read_table <- function(lines) {
  table <- utils::read.csv(text = unclass(lines), colClasses = "character", check.names = FALSE,
                           na.strings = character(), encoding = "UTF-8")
  # These stay text even where they look like numbers, as the id 01001 does.
  label <- grepl("^((.*_)?(time|unit|name|date)|from|to|source|target|location|origin|failure)$", names(table))
  # The apostrophe keeps a spreadsheet from taking text for a formula.
  table[] <- lapply(table, function(column) sub("^'([=+@\t\r-])", "\\1", column))
  table[!label] <- lapply(table[!label], utils::type.convert, as.is = TRUE)
  table
}
