add_test(NAME r_package COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh")
set_tests_properties(r_package PROPERTIES TIMEOUT ${epiweave_test_seconds} ENVIRONMENT "EPIWEAVE=$<TARGET_FILE:epiweave>")
