epiweave_library(kernels PRIVATE hwy::hwy)
# Highway includes this file again for each instruction set.
set_source_files_properties(vector_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The kernels keep vectors in arrays, which rules out those of no fixed size.
set(sizeless "HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV")
target_compile_definitions(ew_kernels PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|${sizeless})")
# Fused operations are spelled out, so that two kernels with one formula agree to the bit.
target_compile_options(ew_kernels PRIVATE -ffp-contract=off)
