\name{ew_backtest}
\alias{ew_backtest}
\alias{ew_open_backtest}
\title{Refit at Past Dates, and Score the Forecasts}
\description{
  \code{ew_backtest} runs \command{epiweave backtest}. \code{ew_open_backtest} reads the result of
  one, such as a cluster's.
}
\usage{
ew_backtest(counts = NULL, ..., out = tempfile("backtest-", fileext = ".h5"))
ew_open_backtest(path)
}
\arguments{
  \item{counts}{As for \code{\link{ew_fit}}.}
  \item{\dots}{The command's options, such as \code{origins} and \code{horizon}, and the model's.}
  \item{out, path}{The result file.}
}
\value{
  A list of all of \command{epiweave summary --json}, whose \code{scores} is a data frame by horizon.
  \code{\link{ew_table}}, \code{\link{ew_report}} and \code{\link{ew_compare}} take it.
}
