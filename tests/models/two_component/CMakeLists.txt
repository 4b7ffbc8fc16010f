epiweave_test(two_component ew_two_component ew_diagnostics nlohmann_json::nlohmann_json TBB::tbb)
# The longest by far, so it starts first.
set_tests_properties(two_component PROPERTIES COST 200)
