epiweave_test(run ew_run ew_ranks)

if(NOT EPIWEAVE_MPI)
  return()
endif()

add_test(NAME run_on_ranks COMMAND "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 3
  "$<TARGET_FILE:test_run>" --gtest_also_run_disabled_tests --gtest_filter=*OnRanks*)
set_tests_properties(run_on_ranks PROPERTIES TIMEOUT 120 ENVIRONMENT
  "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1;OMPI_MCA_rmaps_base_oversubscribe=1;PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe")
