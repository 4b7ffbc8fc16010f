epiweave_test(report ew_report)
