\name{ew_table}
\alias{ew_table}
\alias{ew_edges}
\alias{ew_forecast}
\alias{ew_trajectories}
\alias{ew_report}
\alias{ew_compare}
\alias{summary.epiweave_fit}
\alias{plot.epiweave_fit}
\alias{plot.epiweave_forecast}
\alias{as_draws.epiweave_fit}
\alias{as.igraph.epiweave_fit}
\title{Read a Fit}
\description{Estimates, draws, edges, forecasts, plots and reports of a fit, and fits side by side.}
\usage{
\method{summary}{epiweave_fit}(object, ...)
ew_table(fit, what, ...)
ew_edges(fit, min_probability = 0)
ew_forecast(fit, horizon = 4, seed = NULL)
ew_trajectories(fit, horizon = 4, samples = 100, seed = NULL)
ew_report(fit, path, ...)
ew_compare(..., threshold = NULL)
\method{plot}{epiweave_fit}(x, what = c("fitted", "lambda", "reproduction"), ...)
\method{plot}{epiweave_forecast}(x, location = x$location[nrow(x)], ...)
\method{as_draws}{epiweave_fit}(x, all = FALSE, ...)
\method{as.igraph}{epiweave_fit}(x, min_probability = 0, ...)
}
\arguments{
  \item{fit, object, x}{A fit, or for its plot a forecast. \code{fit} may also be a path.}
  \item{what}{A table of \command{epiweave export}, such as \code{"fitted"} or \code{"split"}.}
  \item{min_probability}{Less likely edges are left out.}
  \item{horizon}{Steps ahead.}
  \item{samples}{How many whole simulated futures.}
  \item{seed}{By default that of the fit.}
  \item{path}{The HTML page to write.}
  \item{threshold}{The probability above which an edge is likely; by default 0.5.}
  \item{location}{A unit's id; by default the total.}
  \item{all}{Whether to give every recorded element, such as lambda at each time.}
  \item{\dots}{For \code{ew_compare}, fits of the same counts, which may be named. For plots,
    graphical settings. For \code{ew_table} and \code{ew_report}, the command's options.}
}
\value{
  \code{summary} gives a data frame with a row for each quantity. Elements are numbered from 0, as
  everywhere in epiweave. \code{ew_edges} gives \code{from}, \code{to} and \code{probability}, and
  \code{ew_forecast} gives 23 quantiles (\code{level}) by \code{location} and \code{horizon}.
  In \code{ew_trajectories}, the rows of one \code{sample} are one future.

  \code{ew_compare} gives a list of all of \command{epiweave compare --json}, which prints as the
  command does. Plots show a 95\% band, and return their data invisibly.

  \code{posterior::as_draws} gives a \code{draws_df}. \code{igraph::as.igraph} gives a graph whose
  vertices have the units' ids as \code{name}, and whose edges have a \code{probability}.
}
