\name{ew_run}
\alias{ew_run}
\alias{ew_program}
\title{Run Any Command of epiweave}
\description{
  \code{ew_program} finds the program: by \code{options(epiweave.program = ...)}, or else by the
  environment variable \env{EPIWEAVE}, or else on the \env{PATH}. \code{ew_run} runs it.
}
\usage{
ew_run(command, ...)
ew_program()
}
\arguments{
  \item{command}{Such as \code{"intervene"} or \code{"graph stats"}.}
  \item{\dots}{Without a name, the command's arguments: fits or paths. With one, its options, as for
    \code{\link{ew_fit}}.}
}
\value{
  \code{ew_run} gives the lines that the command prints. \code{ew_program} gives a path, or \code{""}
  if there is no program.
}
\examples{
if (nzchar(ew_program())) ew_run("--version")
}
