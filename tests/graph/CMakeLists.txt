epiweave_test(graph ew_graph)
