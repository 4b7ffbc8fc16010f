# Running the epiweave program.

ew_program <- function() {
  named <- getOption("epiweave.program", Sys.getenv("EPIWEAVE"))
  found <- unname(Sys.which(if (nzchar(named)) path.expand(named) else "epiweave"))
  if (nzchar(found)) normalizePath(found) else ""
}

ew_run <- function(command, ...) {
  values <- list(...)
  named <- if (is.null(names(values))) logical(length(values)) else nzchar(names(values))
  with_scratch(function(scratch) {
    words <- c(
      strsplit(command, " ", fixed = TRUE)[[1]],
      vapply(values[!named], result_path, ""),
      option_words(values[named], scratch)
    )
    structure(restate(execute(words, scratch), scratch), class = "epiweave_text")
  })
}

print.epiweave_text <- function(x, ...) {
  writeLines(unclass(x))
  invisible(x)
}

fail <- function(...) {
  stop(errorCondition(paste0(...), class = "epiweave_error"))
}

with_scratch <- function(work) {
  scratch <- tempfile("epiweave-")
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  work(scratch)
}

# Names a data frame in place of its file, and its rows in place of lines.
restate <- function(text, scratch) {
  for (file in list.files(scratch, "\\.(csv|geojson)$")) {
    path <- file.path(scratch, file)
    label <- sub("\\.[a-z]+$", "", file)
    places <- gregexpr(paste0("\\Q", path, "\\E, line [0-9]+"), text, perl = TRUE)
    regmatches(text, places) <- lapply(regmatches(text, places), function(place) {
      row <- as.integer(sub(".* ", "", place)) - 1L
      sprintf("%s, %s", label, ifelse(row > 0, paste("row", row), "headings"))
    })
    text <- gsub(path, label, text, fixed = TRUE)
  }
  text
}

# Returns the lines of standard output. Notes and progress become messages as they come, and
# warnings become R's, but for that of an unconverged fit, which ew_open gives once.
execute <- function(words, scratch, folder = NULL, echo = TRUE) {
  program <- ew_program()
  if (!nzchar(program)) {
    fail("The epiweave program was not found. Put it on the PATH, or name it in ",
         "options(epiweave.program = ...) or $EPIWEAVE.")
  }
  output <- file.path(scratch, ".output")
  process <- processx::process$new(program, unname(words), stdout = output, stderr = "|",
                                   wd = folder, encoding = "UTF-8")
  # On an interrupt, a fit gets the time to save a checkpoint.
  on.exit(if (process$is_alive()) {
    process$interrupt()
    process$wait(60000)
    process$kill()
  })
  failure <- character()
  while (process$is_incomplete_error()) {
    process$poll_io(200)
    for (line in restate(process$read_error_lines(), scratch)) {
      if (length(failure) > 0 || grepl("^epiweave: error: |error while loading shared", line)) {
        failure <- c(failure, sub("^epiweave: error: ", "", line))
      } else if (echo) {
        pass_on(line)
      }
    }
  }
  process$wait()
  status <- process$get_exit_status()
  stopped_early <- 75
  if (!status %in% c(0, stopped_early)) {
    if (length(failure) == 0) failure <- paste("epiweave ended with status", status)
    fail(paste(failure, collapse = "\n"))
  }
  readLines(output, encoding = "UTF-8", warn = FALSE)
}

pass_on <- function(line) {
  mark <- "^(epiweave: )?warning: "
  if (grepl(mark, line)) {
    warning(warningCondition(sub(mark, "", line), class = "epiweave_warning"))
  } else if (!startsWith(line, "WARNING: this fit has not converged")) {
    message(line)
  }
}
