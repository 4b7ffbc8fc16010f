# R's values as the command line's options.

# A vector for one of these repeats the option. For the others it is joined with commas.
repeated_options <- c("config", "counts", "fix", "missing-mark", "prior", "simulate-with", "sweep",
                      "where", "zero-mark")

option_words <- function(options, scratch) {
  options <- Filter(Negate(is.null), options)
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    fail("every option needs a name")
  }
  names(options) <- gsub("[_.]", "-", names(options))
  if (inherits(options[["counts"]], "sts")) options <- with_sts(options)
  unlist(Map(function(name, value) {
    paste0("--", name, "=", option_texts(name, value, scratch))
  }, names(options), options), use.names = FALSE)
}

option_texts <- function(name, value, scratch) {
  if (name == "start-from") return(result_path(value))
  if (name == "shapes" && !is.character(value)) {
    return(write_shapes(value, file.path(scratch, "shapes.geojson")))
  }
  if (is.data.frame(value) || is.matrix(value)) {
    return(write_table(value, file.path(scratch, paste0(name, ".csv"))))
  }
  if (!is.atomic(value) && !identical(class(value), "list")) {
    fail(name, " cannot be of class ", class(value)[1])
  }
  joined <- function(x) paste(as_text(x), collapse = ",")
  if (!name %in% repeated_options) return(joined(value))
  if (is.null(names(value)) || name %in% c("config", "counts")) return(as_text(value))
  texts <- vapply(value, joined, "")
  paste0(names(value), "=", ifelse(nzchar(texts), texts, "none"))
}

# Numbers keep every digit, and text is UTF-8 in any locale.
as_text <- function(x) {
  if (is.list(x) && !is.object(x)) return(unlist(lapply(x, as_text), use.names = FALSE))
  if (is.logical(x)) return(ifelse(x, "true", "false"))
  if (is.double(x) && !is.object(x)) {
    text <- sprintf("%.15g", x)
    inexact <- which(suppressWarnings(as.numeric(text)) != x)
    return(replace(text, inexact, sprintf("%.17g", x[inexact])))
  }
  text <- as.character(x)
  foreign <- Encoding(text) == "latin1" | !validUTF8(text)
  text[foreign] <- enc2utf8(text[foreign])
  Encoding(text) <- "UTF-8"
  ifelse(startsWith(text, "~/") %in% TRUE, path.expand(text), text)
}

# Row names go under an empty heading, and the readers drop them unless they are needed.
write_table <- function(table, path) {
  cells <- function(x) {
    text <- as_text(x)
    quote <- grepl("[\",;\t\r\n]", text)
    text[quote] <- paste0("\"", gsub("\"", "\"\"", text[quote], fixed = TRUE), "\"")
    replace(text, is.na(x), "NA")
  }
  table <- as.data.frame(table)
  columns <- Filter(function(column) !inherits(column, "sfc"), as.list(table))
  rows <- do.call(paste, c(lapply(unname(c(list(row.names(table)), columns)), cells), sep = ","))
  writeLines(c(paste(cells(c("", names(columns))), collapse = ","), rows), path, useBytes = TRUE)
  path
}
