epiweave_library(report PUBLIC ew_spatial ew_summary PRIVATE ew_graph)
epiweave_build_quickly(report)

# The page's style sheet and script are compiled in.
file(READ style.css style)
file(READ picker.js script)
string(SHA256 script_hash "${script}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS style.css picker.js)
configure_file(assets.hpp.in generated/report/assets.hpp @ONLY)
target_include_directories(ew_report PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
