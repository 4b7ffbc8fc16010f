epiweave_library(phylogeny PUBLIC ew_base ew_graph PRIVATE TBB::tbb)
