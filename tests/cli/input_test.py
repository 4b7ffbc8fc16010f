"""Files in the shapes of public ones, from the command line to a forecast."""

import csv
import io
import json
import shutil
import unittest

from program import TOP, ProgramTest

QUICK = "--chains 2 --draws 20 --threads 1 --out run.h5"


class InputTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        shutil.copytree(TOP / "tests/data/cases", self.folder, dirs_exist_ok=True)

    def medians(self, options: str, location: str) -> list[dict[str, str]]:
        rows = csv.DictReader(io.StringIO(self.output(f"forecast run.h5 {options}")))
        return [r for r in rows if r["location"] == location and r["output_type_id"] == "0.5"]

    def test_long_gaps_do_not_run_away(self) -> None:
        self.output(f"fit --counts 07-long-gaps.csv --family negbin {QUICK}")
        # The three units that still report have about 32 cases, and each of nine more has a few.
        self.assertLess(float(self.medians("", "total")[0]["value"]), 100)
        self.assertLess(self.summary("run.h5")["parameters"]["overdispersion"]["median"], 1)

    def test_silent_units_do_not_feed_each_other_without_limit(self) -> None:
        (self.folder / "pair.csv").write_text("from,to\nIsle1,Isle2\n")
        linked = "--graph pair.csv --fix migration=0.9 --warmup 300"
        self.output(f"fit --counts 07-long-gaps.csv --family negbin {linked} {QUICK}")
        self.assertLess(float(self.medians("", "Isle1")[0]["value"]), 40)

    def test_an_mmwr_week_ends_on_saturday(self) -> None:
        columns = "--unit-column REGION --count-column ILITOTAL --week-system mmwr"
        self.output(f"fit --counts 10-mmwr.csv {columns} --warmup 20 {QUICK}")
        first = self.medians("", "total")[0]
        self.assertEqual(first["reference_date"], "2023-12-09")
        self.assertEqual(first["target_end_date"], "2023-12-16")
        self.assertIn("--drop-units", self.refusal("forecast run.h5 --total-name Norvale"))

    def test_a_hub_counts_horizons_from_its_reference_date(self) -> None:
        self.output(f"fit --counts 04-national-row.csv --drop-units US --warmup 20 {QUICK}")
        rows = self.medians("--reference-date 2023-12-23 --total-name US", "US")
        self.assertEqual({row["reference_date"] for row in rows}, {"2023-12-23"})
        self.assertEqual(
            [(row["horizon"], row["target_end_date"]) for row in rows],
            [("0", "2023-12-23"), ("1", "2023-12-30"), ("2", "2024-01-06"), ("3", "2024-01-13")],
        )
        self.assertIn("2023-12-23", self.refusal("forecast run.h5 --reference-date 2023-12-20"))

    def test_inspect_refuses_what_fit_refuses(self) -> None:
        counts = "--counts 08-with-coordinates.csv"
        self.assertEqual(self.refusal(f"inspect {counts}"), self.refusal(f"fit {counts} {QUICK}"))

    def test_inspect_shows_covariates_and_borders(self) -> None:
        line = "inspect --json --counts 16-counts.csv --covariates 16-weather.csv"
        (shown,) = json.loads(self.output(line))["covariates"]
        self.assertEqual(
            (shown["name"], shown["n_units"], shown["n_times"]), ("temperature", 2, 12)
        )
        line = "inspect --json --counts 15-counts.csv --shapes 15-shapes.geojson"
        self.assertEqual(json.loads(self.output(line))["graph"]["n_edges"], 9)

    def test_outlines_serve_as_coordinates_borders_and_graph(self) -> None:
        fit = f"fit --counts 15-counts.csv --shapes 15-shapes.geojson --warmup 20 {QUICK} --force"
        self.output(f"{fit} --edge-covariates distance,border")
        self.assertIn("edge_coefficient[1]", self.summary("run.h5")["parameters"])
        self.output(f"{fit} --graph borders")
        self.assertEqual(len(self.output("export run.h5 --what edges").splitlines()), 1 + 9)


if __name__ == "__main__":
    unittest.main()
