if(EPIWEAVE_PYTHON_MODULE)
  add_test(NAME tutorial COMMAND "${Python_EXECUTABLE}" -B
    "${CMAKE_CURRENT_SOURCE_DIR}/tutorial_test.py" -v)
  set_tests_properties(tutorial PROPERTIES TIMEOUT 900 ENVIRONMENT
    "EPIWEAVE=$<TARGET_FILE:epiweave>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endif()
