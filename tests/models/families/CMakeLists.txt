epiweave_test(families ew_families TBB::tbb)
