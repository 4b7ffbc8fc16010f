\name{ew_fit}
\alias{ew_fit}
\alias{ew_open}
\alias{ew_inspect}
\alias{ew_save}
\title{Fit a Model to Case Counts}
\description{
  \code{ew_fit} runs \command{epiweave fit}, and gives the same draws for the same data and seed.
  \code{ew_inspect} says how the data were understood. \code{ew_open} reads a result file, such as
  one from a cluster, and \code{ew_save} copies a fit to one.
}
\usage{
ew_fit(counts = NULL, ..., out = tempfile("fit-", fileext = ".h5"))
ew_inspect(counts, ...)
ew_open(path)
ew_save(fit, path, force = FALSE)
}
\arguments{
  \item{counts}{A data frame or matrix, wide (a row per time, a column per unit) or long (time, unit,
    count); an \code{sts} object; or paths of files.}
  \item{\dots}{Options of the command, with \code{_} for \code{-}: \code{config = "network"},
    \code{seed = 2}, \code{unit_effects = TRUE}, \code{edge_covariates = c("distance", "border")},
    \code{prior = list(migration = c(1, 4))}. Tables such as \code{units}, \code{borders} and
    \code{graph} are data frames, matrices or paths. \code{shapes} is an \code{sf} or
    \code{SpatialPolygons} object in degrees, or a GeoJSON file. \code{start_from} is an earlier
    fit, or its path.}
  \item{out}{The result file, which is also the checkpoint. The default is gone when R ends.}
  \item{path}{A result file.}
  \item{fit}{A fit.}
  \item{force}{Whether to overwrite a file.}
}
\details{
  An \code{sts} object supplies the counts, the period, the populations, the borders (where its
  neighbourhood matrix is 1) and, if its map is in degrees, the outlines. Options replace these.
  \code{graph = "borders"} fixes the graph at the borders.

  Errors have the class \code{epiweave_error}, and warnings \code{epiweave_warning}. That of a fit
  which has not converged also has \code{epiweave_unconverged}. An interrupted fit saves a checkpoint,
  and \code{ew_fit(out = path, resume = TRUE)} goes on with it.
}
\value{
  An \code{epiweave_fit}: a list of the file's \code{path} and all of \command{epiweave summary --json},
  such as \code{converged}, \code{verdict}, \code{findings} and \code{warnings}.
  \code{ew_inspect} returns lines of text.
}
\seealso{\code{\link{ew_table}} for what can be read from a fit.}
\examples{
if (nzchar(ew_program())) {
  cases <- data.frame(week = 1:8, a = c(1, 5, 4, 7, 3, 2, 4, 6), b = c(2, 3, 6, 2, 5, 8, 3, 1))
  fit <- ew_fit(cases, family = "negbin", draws = 200, quiet = TRUE)
  summary(fit)
}
}
