# Prints igraph's statistics for pairs of files, a line each: igraph_stats.R EDGES UNITS ...
if (!suppressWarnings(suppressMessages(require(igraph)))) quit(status = 77)
files <- matrix(commandArgs(trailingOnly = TRUE), nrow = 2)
for (k in seq_len(ncol(files))) {
  read <- function(row) read.csv(files[row, k], colClasses = "character")
  g <- graph_from_data_frame(read(1), directed = FALSE, vertices = read(2)["id"])
  parts <- components(g)
  values <- c(
    nodes = vcount(g), edges = ecount(g), density = edge_density(g),
    clustering = mean(transitivity(g, "local", isolates = "zero")),
    transitivity = transitivity(g, "global"), assortativity = assortativity_degree(g),
    mean_path_length = mean_distance(g), diameter = diameter(g),
    components = parts$no, largest_component = max(parts$csize)
  )
  shares <- degree_distribution(g)
  values <- c(values, setNames(shares, seq_along(shares) - 1))
  cat(sprintf("%s=%.17g", names(values), values), "\n")
}
