# The package surveillance's sts objects.

# Takes the counts apart into options. Those that the user gave are kept.
with_sts <- function(options) {
  x <- options[["counts"]]
  if (isTRUE(x@multinomialTS)) fail("counts: an sts object of proportions is not one of counts")
  ids <- colnames(x@observed)
  options$counts <- data.frame(time = sts_times(x), x@observed, check.names = FALSE,
                               row.names = NULL)
  taken <- list()
  if (is.null(options[["units"]])) taken$units <- sts_units(x, ids)
  if (is.null(options[["model"]]) || identical(options[["model"]], "two-component")) {
    taken$borders <- sts_borders(x, ids)
    if (sts_has_outlines(x, ids)) taken$shapes <- x@map
    if (!isTRUE(x@epochAsDate)) taken$period <- x@freq
  }
  options <- c(options, taken[setdiff(names(taken), names(options))])
  if (identical(options[["graph"]], "borders") && !is.null(options[["borders"]])) {
    options$graph <- options[["borders"]]
  }
  options
}

# Dates, months or ISO weeks where the rows are such, and otherwise the rows' numbers.
sts_times <- function(x) {
  if (isTRUE(x@epochAsDate)) return(format(as.Date(x@epoch, origin = "1970-01-01")))
  steps <- x@start[2] - 1 + seq_len(nrow(x@observed)) - 1
  year <- x@start[1] + steps %/% x@freq
  within <- steps %% x@freq + 1
  if (x@start[1] >= 1900 && x@freq == 12) return(sprintf("%d-%02d", year, within))
  if (x@start[1] >= 1900 && x@freq == 52) {
    # Years of 52 rows cannot pass the end of one that has 53 weeks.
    ended <- unique(year[year < max(year)])
    if (all(format(as.Date(sprintf("%d-12-28", ended)), "%V") == "52")) {
      return(sprintf("%d-W%02d", year, within))
    }
  }
  seq_along(steps)
}

sts_units <- function(x, ids) {
  units <- data.frame(id = ids)
  population <- x@populationFrac
  if (nrow(population) == 0 || anyNA(population)) return(units)
  units$population <- unname(population[1, ])
  if (any(t(population) != units$population)) {
    message("The populations change over time, and their means are taken.")
    units$population <- unname(colMeans(population))
  }
  units
}

# The matrix holds adjacency or the order of neighbours. Other weights do not say who borders whom.
sts_borders <- function(x, ids) {
  order <- x@neighbourhood
  if (anyNA(order) || any(order != round(order))) return(NULL)
  touch <- order == 1
  pairs <- which((touch | t(touch)) & upper.tri(touch), arr.ind = TRUE)
  if (nrow(pairs) > 0) data.frame(from = ids[pairs[, 1]], to = ids[pairs[, 2]])
}

sts_has_outlines <- function(x, ids) {
  drawn <- vapply(x@map@polygons, function(area) area@ID, "")
  all(ids %in% drawn) && grepl("+proj=longlat", x@map@proj4string@projargs, fixed = TRUE)
}
