"""Scores beside the library scoringrules, and forecasts in the hubverse's reader, hubdata."""

import io
import json
import unittest
from datetime import date, timedelta

import hubdata
import numpy as np
import pandas as pd
import scoringrules
from program import TOP, ProgramTest

LEVELS = [0.01, 0.025, *(k / 20 for k in range(1, 20)), 0.975, 0.99]
QUICK = "--warmup 10 --draws 10 --chains 2 --threads 1"


def assert_agree(ours, theirs):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-9, equal_nan=False)


class ScoreTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.counts = pd.DataFrame(np.random.default_rng(1).negative_binomial(2, 0.2, (30, 3)))
        self.counts.add_prefix("u").to_csv(self.folder / "counts.csv", index_label="time")

    def export(self, what):
        return pd.read_csv(io.StringIO(self.output(f"export b.h5 --what {what}")))

    def test_interval_scores_and_their_parts(self):
        self.output(f"backtest --counts counts.csv {QUICK} --origins 5 --horizon 3 --out b.h5")
        scores = self.export("scores").set_index(["origin", "horizon", "location"]).sort_index()
        levels = np.array(LEVELS)
        for what, name in ("forecasts", "{}wis"), ("baseline", "baseline_{}wis"):
            keys = ["reference_date", "horizon", "location"]
            table = self.export(what).pivot(index=keys, columns="output_type_id", values="value")
            for prefix, scale in ("", np.asarray), ("log_", np.log1p):
                seen = scale(scores["observed"].to_numpy(float))
                quantiles = scale(table.to_numpy(float))
                # The WIS is the quantile approximation to the CRPS.
                theirs = scoringrules.crps_quantile(seen, quantiles, levels, backend="numpy")
                assert_agree(scores[name.format(prefix)], theirs)
                if what == "baseline":
                    continue

                # What is left of it at the median is the dispersion, and the rest is on one side.
                median = quantiles[:, 11]
                widths = scoringrules.interval_score(
                    median,
                    quantiles[:, :11],
                    quantiles[:, :11:-1],
                    2 * levels[:11],
                    backend="numpy",
                )
                spread = widths @ levels[:11] / 11.5
                assert_agree(scores[f"{prefix}dispersion"], spread)
                assert_agree(scores[f"{prefix}overprediction"], (theirs - spread) * (seen < median))
                assert_agree(
                    scores[f"{prefix}underprediction"], (theirs - spread) * (seen > median)
                )

        found = self.summary("b.h5")["scores"][1]
        own = scores.query("horizon == 2 and location != 'total'").mean(numeric_only=True)
        for name in "log_score", "wis", "log_wis", "coverage_90", "pit_coverage_90":
            assert_agree(found[name], own[name])
        assert_agree(found["skill"], 1 - own["wis"] / own["baseline_wis"])

    def test_log_scores_where_the_forecast_is_known(self):
        line = f"backtest --counts counts.csv {QUICK} --origins 5 --horizon 1 --out b.h5 --force"
        line += " --graph none --fix gamma=1,0,0 --fix lambda=0.5 --fix changepoints=none"
        means = np.e + 0.5 * self.counts.to_numpy()[24:29]
        seen = self.counts.to_numpy()[25:]
        self.output(f"{line} --family negbin --fix overdispersion=0.25")
        ours = self.export("scores").query("location != 'total'")["log_score"]
        assert_agree(ours, scoringrules.logs_negbinom(seen, 4, mu=means, backend="numpy").ravel())
        self.output(line)
        ours = self.export("scores").query("location == 'total'")["log_score"]
        assert_agree(ours, scoringrules.logs_poisson(seen.sum(1), means.sum(1), backend="numpy"))


class HubTest(ProgramTest):
    def make_hub(self, saturdays):
        """As FluSight's: weeks that end on Saturday, horizons to 3, and locations that are text."""
        ids = {
            "reference_date": saturdays[:1],
            "target": ["wk inc flu hosp"],
            "horizon": [-1, 0, 1, 2, 3],
            "location": ["US", "91", "92", "93"],
            "target_end_date": saturdays,
        }
        samples = {
            "type": "character",
            "min_samples_per_task": 100,
            "max_samples_per_task": 100,
            "compound_taskid_set": ["reference_date", "location", "target"],
        }
        task = {
            "task_ids": {name: {"required": None, "optional": ids[name]} for name in ids},
            "output_type": {
                "quantile": {"output_type_id": {"required": LEVELS}, "value": {"type": "double"}},
                "sample": {"output_type_id_params": samples, "value": {"type": "integer"}},
            },
        }
        for name in "hub-config", "model-output/team-epiweave":
            (self.folder / name).mkdir(parents=True)
        for name, content in [
            ("admin", {"file_format": ["csv"]}),
            ("tasks", {"rounds": [{"round_id": "reference_date", "model_tasks": [task]}]}),
            ("model-metadata-schema", {}),
        ]:
            (self.folder / f"hub-config/{name}.json").write_text(json.dumps(content))
        return ids

    def test_quantiles_and_samples_load_in_a_hub(self):
        saturdays = [date(2023, 12, 23) + timedelta(weeks=k) for k in range(4)]
        ids = self.make_hub([str(day) for day in saturdays])
        (self.folder / "flu.csv").symlink_to(TOP / "tests/data/cases/04-national-row.csv")
        model = "--graph none --fix lambda=0.9 --fix changepoints=none"
        self.output(f"fit --counts flu.csv --drop-units US {model} {QUICK} --out run.h5")
        self.output(
            "forecast run.h5 --reference-date 2023-12-23 --total-name US --samples 100 --target "
            "'wk inc flu hosp' --out model-output/team-epiweave/2023-12-23-team-epiweave.csv"
        )
        rows = hubdata.connect_hub(self.folder).to_table().to_pandas()
        self.assertEqual(len(rows), len(ids["location"]) * 4 * (23 + 100))
        self.assertFalse(rows.isna().any(axis=None))
        self.assertEqual(set(rows["model_id"]), {"team-epiweave"})
        self.assertEqual(set(rows["location"]), set(ids["location"]))
        self.assertEqual(set(rows["reference_date"]), {saturdays[0]})
        self.assertEqual(
            set(zip(rows["horizon"], rows["target_end_date"], strict=True)),
            set(enumerate(saturdays)),
        )
        quantiles, samples = (table for _, table in rows.groupby("output_type"))
        self.assertEqual(set(quantiles["output_type_id"]), set(map(str, LEVELS)))

        # One id is one future: its places add up, and its weeks follow from each other.
        paths = samples.pivot(
            index=["output_type_id", "horizon"], columns="location", values="value"
        )
        self.assertEqual(list(paths.drop(columns="US").sum(axis=1)), list(paths["US"]))
        weeks = paths["US"].unstack()
        self.assertGreater(weeks[2].corr(weeks[3], method="spearman"), 0.3)


if __name__ == "__main__":
    unittest.main(verbosity=2)
