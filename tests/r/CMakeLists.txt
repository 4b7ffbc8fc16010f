add_test(NAME r_package COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check.sh")
set_tests_properties(r_package PROPERTIES TIMEOUT 900 ENVIRONMENT "EPIWEAVE=$<TARGET_FILE:epiweave>")
