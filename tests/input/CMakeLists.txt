epiweave_test(input ew_input)
