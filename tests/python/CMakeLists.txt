if(EPIWEAVE_PYTHON_MODULE)
  add_test(NAME python_package COMMAND "${Python_EXECUTABLE}" -B
    "${CMAKE_CURRENT_SOURCE_DIR}/package_test.py" -v)
  set_tests_properties(python_package PROPERTIES TIMEOUT 900 ENVIRONMENT
    "EPIWEAVE=$<TARGET_FILE:epiweave>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endif()
