"""`backtest`, and the commands that read one."""

import csv
import io
import json
import random
import signal
import unittest

from program import ProgramTest

UNITS = ["01", "=b", "<c>"]
ROWS = 40
FIT = "--family negbin --warmup 10 --draws 10 --chains 2 --threads 1"
BACKTEST = f"backtest --counts counts.csv {FIT} --horizon 2"


class BacktestTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write_data()

    def write_data(self, rows: int = ROWS, changed_from: int = ROWS) -> None:
        """From a row on, all is of another order of size, and a count is missing."""
        numbers = random.Random(1)
        tables: dict[str, list[list[object]]] = {
            "counts": [["time", *UNITS]],
            "weather": [["time", "rain", "holiday"]],
            "cells": [["time", "unit", "heat"]],
            "people": [["time", "unit", "people"]],
        }
        for t in range(rows):
            scale = 1 if t < changed_from else 100_000
            counts: list[object] = [scale * numbers.randint(1, 9) for _ in UNITS]
            if t in (7, changed_from):
                counts[1] = "NA"
            tables["counts"].append([t, *counts])
            tables["weather"].append([t, scale * numbers.random(), scale * (t % 5 == 0)])
            tables["cells"] += [[t, unit, scale * numbers.random()] for unit in UNITS]
            tables["people"] += [[t, unit, scale * (100 + t)] for unit in UNITS]
        for name, table in tables.items():
            with (self.folder / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(table)

    def table(self, line: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.output(line))))

    def test_no_forecast_sees_data_after_its_origin(self) -> None:
        covariates = "--time-covariates weather.csv --covariates cells.csv"

        def forecasts(changed_from: int, options: str) -> list[str]:
            self.write_data(changed_from=changed_from)
            self.output(f"{BACKTEST} --origins 1 --last-origin 30 {options} --out b.h5 --force")
            return [self.output(f"export b.h5 --what {what}") for what in ("forecasts", "baseline")]

        for model in "--config forecast", "--trend --unit-effects --offsets people.csv", "":
            options = f"{covariates} {model}"
            unchanged = forecasts(ROWS, options)
            self.assertEqual(forecasts(31, options), unchanged)
            for own, other in zip(forecasts(30, options), unchanged, strict=True):
                self.assertNotEqual(own, other)

        # Covariates that are known in advance count up to the horizon, and no further.
        known = f"{covariates} --future-covariates known"
        self.assertNotEqual(ahead := forecasts(ROWS, known), unchanged)
        self.assertEqual(forecasts(33, known), ahead)

    def test_an_origin_is_an_ordinary_fit_and_forecast(self) -> None:
        for model in "", "--config forecast", "--shocks --graph none --units units.csv":
            places = "".join(f"{unit},{k},{k * k}\n" for k, unit in enumerate(UNITS))
            (self.folder / "units.csv").write_text("id,x,y\n" + places)
            self.write_data()
            self.output(f"{BACKTEST} {model} --origins 1 --seed 3 --out b.h5 --force")
            self.write_data(rows=ROWS - 2)
            self.output(f"fit --counts counts.csv {FIT} {model} --seed 3 --out fit.h5 --force")
            self.assertEqual(
                self.output("export b.h5 --what forecasts"),
                self.output("forecast fit.h5 --horizon 2"),
            )

    def test_ranks_interruptions_and_extension_change_nothing(self) -> None:
        self.output(f"{BACKTEST} --origins 12 --out whole.h5")
        whole = self.summary("whole.h5")
        self.assertEqual([fit["origin"] for fit in whole["fits"]], list(map(str, range(15, 38, 2))))
        self.assertEqual(whole["origins"], {"planned": 12, "done": 12, "converged": 0, "failed": 0})

        self.finish(self.start(f"{BACKTEST} --origins 12 --out parts.h5 --max-time 0.001"), 75)
        self.assertIn("Only 0 of 12 origins", self.output("summary parts.h5"))
        self.output("report parts.h5 --out empty.html")
        self.output(f"{BACKTEST} --origins 3 --out parts.h5 --resume")
        (self.folder / "counts.csv").unlink()
        self.output("backtest --out parts.h5 --resume --origins 12 --threads 1", ranks=3)
        self.assertEqual(self.summary("parts.h5"), whole)
        scores = [self.output(f"export {name}.h5 --what scores") for name in ("whole", "parts")]
        self.assertEqual(*scores)

    def test_a_signal_keeps_the_origins_that_are_done(self) -> None:
        line = f"{BACKTEST} --warmup 1000 --every 1 --origins 30 --checkpoint-every 0.001"
        process = self.start(f"{line} --out b.h5")
        self.await_checkpoint(process, "b.h5")
        process.send_signal(signal.SIGTERM)
        self.assertIn("on a signal", self.finish(process, 75)[1])
        self.assertIn(self.summary("b.h5")["origins"]["done"], range(1, 30))

    def test_without_a_length_each_fit_runs_until_it_converges(self) -> None:
        model = "--graph none --fix changepoints=none --warmup 100 --threads 1"
        text = self.output(f"backtest --counts counts.csv {model} --origins 2 --out b.h5")
        self.assertIn("2 of 2 fits converged", text)
        for fit in self.table("export b.h5 --what origins"):
            self.assertLessEqual(float(fit["rhat"]), 1.05)
            self.assertGreaterEqual(float(fit["ess_bulk"]), 100)

    def test_compare_pairs_the_shared_origins_and_the_report_draws_them(self) -> None:
        self.output(f"{BACKTEST} --origins 8 --out good.h5")
        self.output(f"{BACKTEST} --origins 9 --fix gamma=5,0,0 --out bad.h5")
        (pair,) = json.loads(self.output("compare good.h5 bad.h5 --json"))["pairs"]
        self.assertEqual(pair["origins"], 8)
        self.assertTrue(all(row["low"] > 0 for row in pair["differences"]))
        self.assertIn("good.h5 has the better log score", self.output("compare bad.h5 good.h5"))
        self.output("report good.h5 --out page.html --title '<b>'")
        page = (self.folder / "page.html").read_text()
        self.assertEqual((page.count("<svg"), page.count("<table")), (4, 3))
        self.assertNotRegex(page, r"<h1><b>|\bnan\b")

    def test_mistakes_are_named(self) -> None:
        self.output(f"{BACKTEST} --origins 1 --out b.h5")
        self.output(f"{BACKTEST} --origins 1 --last-origin 20 --out early.h5")
        self.output(f"fit --counts counts.csv {FIT} --out fit.h5")
        self.write_data(changed_from=39)
        for line, cause in [
            (f"{BACKTEST} --out c.h5", "there is room for 18"),
            (f"{BACKTEST} --horizon 20 --out c.h5", "at most 19"),
            (f"{BACKTEST} --last-origin 38 --out c.h5", "from 2 to 37"),
            (f"{BACKTEST} --holdout 3 --out c.h5", "--holdout"),
            (f"{BACKTEST} --future-covariates known --out c.h5", "no --covariates"),
            (f"{BACKTEST} --origins 9 --fix changepoints=30 --out c.h5", "first origin, 21"),
            (f"{BACKTEST} --out b.h5", "--resume"),
            (f"{BACKTEST} --out b.h5 --resume", "counts at time 39"),
            ("backtest --out b.h5 --resume --horizon 3", "--horizon was 2 and is now 3"),
            ("backtest --out b.h5 --resume --draws 20", "--draws was 10 and is now 20"),
            ("backtest --out fit.h5 --resume", "holds a fit, not a backtest"),
            ("compare b.h5 fit.h5", "holds a fit, not a backtest"),
            ("compare b.h5 early.h5", "share no origin"),
            ("forecast b.h5", "holds a backtest, not a fit"),
            ("forecast fit.h5 --samples 9999", "--samples"),
            ("export b.h5 --what edges", "horizons"),
        ]:
            self.assertIn(cause, self.refusal(line), line)
        self.assertFalse((self.folder / "c.h5").exists())


if __name__ == "__main__":
    unittest.main(verbosity=2)
