epiweave_library(diagnostics PUBLIC ew_base PRIVATE Boost::headers Eigen3::Eigen)
