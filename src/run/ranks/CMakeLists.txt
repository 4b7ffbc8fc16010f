# Only the executable links this, so the installed library never needs MPI.
epiweave_library(ranks PUBLIC ew_run)
if(EPIWEAVE_MPI)
  target_compile_definitions(ew_ranks PRIVATE EPIWEAVE_MPI)
  target_link_libraries(ew_ranks PRIVATE MPI::MPI_CXX)
endif()
