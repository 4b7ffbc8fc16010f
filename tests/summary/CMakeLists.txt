epiweave_test(summary ew_summary nlohmann_json::nlohmann_json)
