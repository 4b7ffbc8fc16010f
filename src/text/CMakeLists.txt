epiweave_library(text PUBLIC ew_base PRIVATE Eigen3::Eigen)
