epiweave_test(two_component ew_families ew_two_component ew_diagnostics nlohmann_json::nlohmann_json TBB::tbb)
# The longest by far, so it runs in two halves, and first.
add_test(NAME two_component_tiny4 COMMAND test_two_component --gtest_filter=Tiny4.*)
set_tests_properties(two_component PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1;GTEST_FILTER=-Tiny4.*")
set_tests_properties(two_component two_component_tiny4 PROPERTIES COST 200 TIMEOUT ${epiweave_test_seconds})
