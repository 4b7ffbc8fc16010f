epiweave_test(cli ew_cli)

# The executable as a user runs it: under mpirun, killed, and short of disk.
find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
  foreach(name backtest faults fit input start_from study terms)
    add_test(NAME cli_${name} COMMAND Python3::Interpreter -B
      "${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py")
    set_tests_properties(cli_${name} PROPERTIES TIMEOUT ${epiweave_test_seconds} ENVIRONMENT
      "EPIWEAVE=$<TARGET_FILE:epiweave>;EPIWEAVE_MPIEXEC=${MPIEXEC_EXECUTABLE}")
  endforeach()
else()
  message(WARNING "Without Python 3, the tests of the executable in tests/cli are skipped")
endif()

# This one needs the packages of tests/requirements.txt.
if(EPIWEAVE_PYTHON_MODULE)
  add_test(NAME cli_hub COMMAND "${Python_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/hub_test.py")
  set_tests_properties(cli_hub PROPERTIES TIMEOUT ${epiweave_test_seconds} ENVIRONMENT
    "EPIWEAVE=$<TARGET_FILE:epiweave>")
endif()
