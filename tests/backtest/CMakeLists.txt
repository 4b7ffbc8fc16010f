epiweave_test(backtest ew_backtest)
