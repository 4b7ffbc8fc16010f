epiweave_test(families ew_families ew_hawkes ew_sir ew_sinr ew_gravity TBB::tbb)
