"""`calibrate`, `merge` and `replicate` on the main model."""

import json
import shlex
import unittest

from program import TOP, ProgramTest

CONFIG = shlex.quote(str(TOP / "configs/calibration.ini"))
STUDY = f"calibrate --config {CONFIG} --n-units 4 --steps 30 --warmup 100 --thin 1"
QUICK = f"{STUDY} --warmup 5 --draws 10"
CAREFUL = f"{STUDY} --target-ess 50 --max-rhat 1.1 --max-draws 1000"


class StudyTest(ProgramTest):
    def test_the_main_model_is_calibrated(self) -> None:
        self.output(f"{CAREFUL} --replicates 100 --out study.h5", ranks=2)
        study = self.summary("study.h5")
        self.assertTrue(study["calibrated"], study["verdict"])
        self.assertEqual(study["replicates"], 100)
        self.assertLessEqual({"migration", "n_edges", "gamma[0]"}, study["parameters"].keys())
        self.assertEqual(sum(row["pairs"] for row in study["edges"]["reliability"]), 6 * 100)

    def test_a_wrong_prior_is_flagged(self) -> None:
        priors = "--simulate-with prior.migration=2,8 --prior migration=20,20"
        self.output(f"{CAREFUL} {priors} --replicates 20 --out study.h5")
        study = self.summary("study.h5")
        self.assertFalse(study["calibrated"])
        self.assertIn("migration (too high)", study["verdict"][0])

    def test_a_poisson_fit_of_overdispersed_data_is_flagged(self) -> None:
        truth = "--simulate-with family=negbin --simulate-with overdispersion=0.5"
        self.output(f"{STUDY} --draws 200 {truth} --replicates 12 --out study.h5")
        study = self.summary("study.h5")
        self.assertFalse(study["calibrated"])
        self.assertFalse(study["parameters"]["log_likelihood"]["calibrated"])

    def test_ranks_shards_and_extension_change_nothing(self) -> None:
        line = f"{QUICK} --sweep steps=20,30 --replicates 7"
        self.output(f"{line} --threads 1 --out whole.h5")
        whole = self.summary("whole.h5")
        self.assertEqual([cell["replicates"] for cell in whole["cells"]], [7, 7])
        self.output(f"{line} --replicates 2 --out extended.h5")
        self.output("calibrate --out extended.h5 --resume --replicates 7", ranks=3)
        self.assertEqual(self.summary("extended.h5"), whole)

        for shard in 1, 2, 3:
            self.output(f"{line} --shard {shard}/3 --out {shard}.h5")
        self.assertIn("Only 10 of 14", self.output("merge 3.h5 1.h5 --out part.h5"))
        self.output("merge part.h5 2.h5 1.h5 --out merged.h5")
        self.assertEqual(self.summary("merged.h5"), whole)

        self.output(f"{line} --seed 77 --out more.h5")
        self.assertIn("28 replicates", self.output("merge whole.h5 more.h5 --out both.h5"))
        self.output(f"{line} --n-units 3 --out other.h5")
        change = "--n-units was 4 and is now 3"
        self.assertIn(change, self.refusal("merge whole.h5 other.h5 --out bad.h5"))
        self.assertIn(change, self.refusal(f"{line} --n-units 3 --out whole.h5 --resume"))

    def test_twenty_kills_change_nothing(self) -> None:
        self.kill_repeatedly(f"{QUICK} --threads 2 --replicates 10000", "study.h5")
        self.finish(self.start("calibrate --out study.h5 --resume --threads 2 --max-time 0.2"), 75)
        count = self.summary("study.h5")["replicates"] + 4
        self.output(f"calibrate --out study.h5 --resume --replicates {count}")
        self.output(f"{QUICK} --replicates {count} --out plain.h5")
        self.assertEqual(self.summary("study.h5"), self.summary("plain.h5"))

    def test_a_replicate_is_an_ordinary_fit(self) -> None:
        self.output(f"{CAREFUL} --replicates 6 --shard 5/6 --out study.h5")
        self.output("replicate study.h5 5 --out run.h5 --data data.csv")
        rows = (self.folder / "data-truth.csv").read_text().splitlines()
        truth = float(dict(row.split(",") for row in rows)["migration"])
        fit = json.loads(self.output("summary run.h5 --json"))
        self.assertAlmostEqual(
            fit["parameters"]["migration"]["mean"] - truth,
            self.summary("study.h5")["parameters"]["migration"]["bias"],
            places=12,
        )
        run = "".join(f" --{name} {fit['run'][name]}" for name in ("seed", "chains", "draws"))
        self.output(
            f"fit --config {CONFIG} --counts data.csv --warmup 100 --thin 1{run} --out by-hand.h5"
        )
        self.assertEqual(self.summary("by-hand.h5")["parameters"], fit["parameters"])


if __name__ == "__main__":
    unittest.main(verbosity=2)
