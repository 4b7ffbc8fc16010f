epiweave_test(two_component ew_two_component ew_diagnostics nlohmann_json::nlohmann_json TBB::tbb)
