epiweave_test(field ew_field ew_diagnostics Eigen3::Eigen)
