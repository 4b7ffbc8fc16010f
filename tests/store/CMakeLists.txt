epiweave_test(store ew_store)
