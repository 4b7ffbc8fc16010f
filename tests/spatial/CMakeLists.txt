epiweave_test(spatial ew_spatial)
