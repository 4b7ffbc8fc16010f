# Plots in base graphics.

plot.epiweave_fit <- function(x, what = c("fitted", "lambda", "reproduction"), ...) {
  what <- match.arg(what)
  table <- ew_table(x, what)
  label <- c(fitted = "Cases in all units", lambda = "lambda", reproduction = "Reproduction number")
  draw_band(table$time, table$mean, table$low, table$high, list(ylab = label[[what]]), list(...),
            points = table[["observed"]])
  invisible(table)
}

plot.epiweave_forecast <- function(x, location = x$location[nrow(x)], ...) {
  rows <- x[x$location == location, ]
  if (nrow(rows) == 0) fail("the forecast has no location '", location, "'")
  at <- function(level) rows$value[rows$level == level]
  draw_band(rows$time[rows$level == 0.5], at(0.5), at(0.025), at(0.975),
            list(ylab = "Cases", main = location), list(...))
  invisible(rows)
}

# A line within its 95% band, over labelled times. The user's settings replace the defaults.
draw_band <- function(times, centre, low, high, defaults, settings, points = NULL) {
  steps <- seq_along(times)
  frame <- list(x = range(steps), y = range(0, high, points, finite = TRUE), type = "n",
                xaxt = "n", xlab = "")
  do.call(graphics::plot, utils::modifyList(c(frame, defaults), settings))
  ticks <- unique(round(seq(1, length(steps), length.out = 5)))
  graphics::axis(1, ticks, times[ticks])
  graphics::polygon(c(steps, rev(steps)), c(low, rev(high)), col = "#c6dbef", border = "#c6dbef")
  graphics::lines(steps, centre, type = if (length(steps) > 1) "l" else "p", col = "#08519c")
  if (!is.null(points)) graphics::points(steps, points, pch = 20, cex = 0.5)
}
