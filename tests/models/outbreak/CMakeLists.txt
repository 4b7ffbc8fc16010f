epiweave_test(outbreak ew_outbreak)
