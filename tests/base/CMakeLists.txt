epiweave_test(base ew_base)
