epiweave_library(sinr PUBLIC ew_model_common)

# The likelihood counts bits. Every x86-64 CPU since 2008 does that in one instruction, which the
# compiler does not assume unasked.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_compile_options(ew_sinr PRIVATE -mpopcnt)
endif()
