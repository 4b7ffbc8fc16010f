"""`fit` as a cluster treats it: on any ranks, signalled, killed and short of disk."""

import gzip
import json
import re
import signal
import unittest

from program import TOP, ProgramTest

SIMULATE = "simulate --n-units 4 --steps 40 --fix gamma=1,0.3,0 --fix lambda=0.4"
SIMULATE += " --fix changepoints=none --fix migration=0.2"
FIT = "fit --counts sim.csv --warmup 100 --thin 1"
ENDLESS = f"{FIT} --draws 1000000"


class FitTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.output(f"{SIMULATE} --out sim.csv")

    def results(self, name: str) -> list[str]:
        return [
            self.output(f"export {name} --what {what}") for what in ("draws", "edges", "lambda")
        ]

    def run_record(self, name: str) -> dict[str, int]:
        return json.loads(self.output(f"summary {name} --json"))["run"]

    def assert_goes_on_to_the_plain_result(self, name: str, ranks: int = 1) -> None:
        draws = self.run_record(name)["draws"] + 50
        self.output(f"fit --out {name} --resume --draws {draws}", ranks)
        self.output(f"{FIT} --out plain.h5 --force --draws {draws}")
        self.assertTrue(self.results(name) == self.results("plain.h5"))
        self.assertEqual(list(self.folder.glob("*.h5.*")), [])

    def test_ranks_and_threads_change_nothing(self) -> None:
        found = []
        for ranks, threads in (1, 1), (1, 2), (2, 2), (3, 1):
            target = "--target-ess 150 --max-rhat 1.05"
            self.output(f"{FIT} {target} --threads {threads} --out run.h5 --force", ranks)
            found.append(self.results("run.h5"))
        self.assertTrue(all(result == found[0] for result in found))
        self.output(f"{FIT} {target} --seed 2 --out run.h5 --force")
        self.assertFalse(self.results("run.h5") == found[0])

    def test_ranks_that_run_past_the_last_check_leave_no_trace(self) -> None:
        """With shocks, forecasts come from the chains' last states."""
        found = []
        for ranks in 1, 3:
            line = f"{FIT} --shocks --warmup 40 --target-ess 20 --max-rhat 1.5"
            self.output(f"{line} --out {ranks}.h5", ranks)
            found.append((self.summary(f"{ranks}.h5")["acceptance"], self.results(f"{ranks}.h5")))
            found.append(self.output(f"forecast {ranks}.h5 --horizon 2"))
        self.assertTrue(found[:2] == found[2:])

    def test_many_chains_do_not_all_keep_a_record_of_shocks(self) -> None:
        sizes = []
        for chains in 1, 16, 31:
            self.output(f"{FIT} --shocks --warmup 0 --draws 4 --chains {chains} --out {chains}.h5")
            sizes.append((self.folder / f"{chains}.h5").stat().st_size)
        self.assertIn("quantile", self.output("forecast 31.h5 --horizon 2"))
        self.assertLess(sizes[2] - sizes[1], 0.8 * (sizes[1] - sizes[0]))

    def test_with_no_length_a_fit_goes_on_until_it_has_converged(self) -> None:
        line = "fit --counts sim.csv --sampler published --warmup 10000 --thin 1"
        self.output(f"{line} --draws 2000 --out usual.h5")
        self.assertFalse(self.summary("usual.h5")["converged"])
        self.output(f"{line} --out run.h5")
        self.assertTrue(self.summary("run.h5")["converged"])
        draws = self.run_record("run.h5")["draws"]
        self.output("fit --out run.h5 --resume")
        self.assertEqual(self.run_record("run.h5")["draws"], draws)

    def test_a_warm_up_that_is_too_short_is_lengthened_on_any_ranks(self) -> None:
        line = "fit --counts sim.csv --sampler published --thin 1 --target-ess 200 --max-rhat 1.05"
        self.output(f"{line} --warmup 0 --out run.h5 --checkpoint-every 0.01", ranks=3)
        run = self.run_record("run.h5")
        self.assertEqual(run["lengthenings"], 1)
        self.assertTrue(self.summary("run.h5")["converged"])
        self.output(f"{line} --warmup 0 --out run.h5 --resume")
        self.output(f"{line} --warmup {run['warmup']} --out plain.h5")
        self.assertTrue(self.results("run.h5") == self.results("plain.h5"))

    def test_the_result_keeps_the_plan_that_ran(self) -> None:
        self.output(f"{FIT} --draws 20 --disable-move ladder,ridge,slice --out run.h5", 2)
        self.output("fit --out run.h5 --resume --draws 30")
        summary = json.loads(self.output("summary run.h5 --json"))
        plan, shares = summary["sampler_plan"], summary["timing"]["move_shares"]
        self.assertEqual(plan["disabled_moves"], ["ladder"])
        # slice and ridge are retired, but keep their names and their tallies.
        self.assertEqual(summary["acceptance"]["slice"]["proposed"], 0)
        self.assertIn("hamiltonian", plan["moves"])
        self.assertEqual(summary["acceptance"]["ridge"]["proposed"], 0)
        self.assertEqual(summary["acceptance"]["hamiltonian"]["proposed"], 4 * 30)
        self.assertAlmostEqual(sum(shares[move] for move in plan["moves"]), 1)
        self.assertIn("no move rige", self.refusal(f"{FIT} --disable-move rige --out no.h5", 2))

    def test_a_resumed_run_knows_at_once_how_far_off_its_target_is(self) -> None:
        self.output(f"{FIT} --draws 1500 --out run.h5")
        rows = self.summary("run.h5")["parameters"].values()
        least = min(row["ess_bulk"] for row in rows if row["ess_bulk"] is not None)
        resumed = self.start("fit --out run.h5 --resume --target-ess 6000 --max-time 0.1")
        errors = resumed.communicate(timeout=300)[1]
        found = re.search(r"has ESS (\d+), .* about (\d+) draws a chain", errors)
        assert found, errors
        ess, draws = map(int, found.groups())
        self.assertAlmostEqual(ess, least, delta=1)
        self.assertAlmostEqual(draws, 1500 * 6000 / least, delta=2)

    def test_twenty_kills_change_nothing(self) -> None:
        self.kill_repeatedly(ENDLESS, "run.h5")
        self.assert_goes_on_to_the_plain_result("run.h5", ranks=3)

    def test_signals_save_and_stop(self) -> None:
        stops = (signal.SIGTERM, 1), (signal.SIGINT, 1), (signal.SIGUSR1, 1), (signal.SIGUSR1, 2)
        for number, ranks in stops:
            process = self.start(f"{ENDLESS} --out run.h5 --resume --checkpoint-every 0.03", ranks)
            self.await_checkpoint(process, "run.h5")
            process.send_signal(number)
            self.assertIn("--resume", self.finish(process, 75)[1])
        self.assertFalse(self.run_record("run.h5")["finished"])
        self.assert_goes_on_to_the_plain_result("run.h5")

    def test_a_run_stopped_in_warm_up_is_readable(self) -> None:
        self.finish(self.start(f"{FIT} --warmup 100000000 --max-time 0.2 --out run.h5"), 75)
        self.assertFalse(self.summary("run.h5")["converged"])

    def test_a_full_disk_spares_the_last_checkpoint(self) -> None:
        self.output(f"{FIT} --draws 50 --out run.h5")
        size = (self.folder / "run.h5").stat().st_size
        for limit in 100, size // 2, size + 20_000:
            line = "fit --out run.h5 --resume --draws 1000000 --checkpoint-every 0.02"
            errors = self.finish(self.start(line, file_limit=limit), 1)[1]
            self.assertIn("cannot write run.h5: File too large", errors)
        self.assert_goes_on_to_the_plain_result("run.h5")

    def test_resume_names_what_changed(self) -> None:
        line = f"{FIT} --draws 20 --fix migration=0.2 --out run.h5"
        self.output(line)
        saved = (self.folder / "run.h5").read_bytes()
        self.assertIn("--resume", self.refusal(line))
        for change, words in {
            "--family negbin": "--family was poisson and is now negbin",
            "--fix migration=0.3": "migration=0.2 and is now migration=0.3",
            "--seed 5": "--seed was 1 and is now 5",
            "--chains 2": "--chains was 4 and is now 2",
        }.items():
            self.assertIn(words, self.refusal(f"{line} --resume {change}"))
        clean = (self.folder / "sim.csv").read_text()
        (self.folder / "sim.csv").write_text(clean.rstrip() + "1\n")
        self.assertIn("counts at time 40", self.refusal(f"{line} --resume", ranks=2))
        self.assertEqual((self.folder / "run.h5").read_bytes(), saved)

        (self.folder / "moved.csv").write_text(clean)
        self.output(line.replace("sim.csv", "moved.csv").replace("0.2", "0.20") + " --resume")

    def test_a_damaged_checkpoint_is_left_alone(self) -> None:
        self.output(f"{FIT} --draws 20 --out run.h5")
        cut = (self.folder / "run.h5").read_bytes()[:-100]
        (self.folder / "run.h5").write_bytes(cut)
        self.assertIn("run.h5 is damaged", self.refusal(f"{FIT} --out run.h5 --resume"))
        self.assertEqual((self.folder / "run.h5").read_bytes(), cut)

    def test_refusals_come_before_any_work(self) -> None:
        before = sorted(self.folder.iterdir())
        self.assertIn("folder does not exist", self.refusal(f"{ENDLESS} --out absent/run.h5"))
        self.assertIn("input", self.refusal(f"{ENDLESS} --out sim.csv --force"))
        self.assertIn("memory", self.refusal(f"{FIT} --chains 9999 --draws 1e9 --out run.h5"))
        self.assertIn("--chains?", self.refusal(f"{FIT} --chain 2 --out run.h5", ranks=3))
        self.assertIn("--force", self.refusal(f"{SIMULATE} --out sim.csv"))
        self.assertEqual(sorted(self.folder.iterdir()), before)

    def test_files_of_format_1_keep_opening(self) -> None:
        for kind in "fit", "study":
            stored = TOP / f"tests/data/format-1-{kind}.h5.gz"
            (self.folder / f"{kind}.h5").write_bytes(gzip.decompress(stored.read_bytes()))
        self.assertEqual(self.summary("study.h5")["replicates"], 3)
        self.assertIn("migration", self.summary("fit.h5")["parameters"])
        self.assertEqual(len(self.results("fit.h5")[0].splitlines()), 1 + 2 * 10)
        self.output("fit --out fit.h5 --resume --draws 15")
        self.assertEqual(len(self.results("fit.h5")[0].splitlines()), 1 + 2 * 15)

    def test_a_stored_fit_with_shocks_keeps_opening(self) -> None:
        """Its forecasts read the chains' saved states, so those are part of the format too."""
        stored = TOP / "tests/data/format-1-shocks.h5.gz"
        (self.folder / "fit.h5").write_bytes(gzip.decompress(stored.read_bytes()))
        self.assertIn("regional_sd", self.summary("fit.h5")["parameters"])
        self.assertIn("quantile", self.output("forecast fit.h5 --horizon 2"))
        before = self.results("fit.h5")[0].splitlines()
        self.output("fit --out fit.h5 --resume --draws 6")
        after = self.results("fit.h5")[0].splitlines()
        self.assertEqual(len(after), 1 + 2 * 6)
        self.assertLessEqual(set(before), set(after))


if __name__ == "__main__":
    unittest.main(verbosity=2)
