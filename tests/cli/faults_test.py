"""What goes wrong around a run: lost terminals, odd launches, tight limits and damaged files."""

import json
import os
import resource
import signal
import unittest

from program import EPIWEAVE, MPIRUN, TOP, ProgramTest

FIT = "fit --counts sim.csv --warmup 50 --thin 1 --chains 2"
ENDLESS = f"{FIT} --draws 1000000 --checkpoint-every 0.03 --out run.h5"
# Nearly every data set of this size explodes, and is drawn again.
HUGE = "--n-units 3000"


class FaultTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.output("simulate --n-units 4 --steps 40 --fix lambda=0.4 --out sim.csv")

    def assert_has_the_plain_draws(self) -> None:
        draws = json.loads(self.output("summary run.h5 --json"))["run"]["draws"] + 5
        self.output(f"fit --out run.h5 --resume --draws {draws}")
        self.output(f"{FIT} --draws {draws} --out plain.h5 --force")
        found = [self.output(f"export {name}.h5 --what draws") for name in ("run", "plain")]
        self.assertTrue(found[0] == found[1])

    def test_a_hangup_saves_and_stops_unless_nohup_ignores_it(self) -> None:
        words = [EPIWEAVE, *ENDLESS.split(), "--resume"]
        process = self.launch(words, lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
        self.await_checkpoint(process, "run.h5")
        process.send_signal(signal.SIGHUP)
        self.finish(process, 75)

        process = self.launch(words, lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        self.await_checkpoint(process, "run.h5")
        process.send_signal(signal.SIGHUP)
        for _ in range(4):
            self.await_checkpoint(process, "run.h5")
        self.assertIsNone(process.poll())
        process.terminate()
        self.finish(process, 75)
        self.assert_has_the_plain_draws()

    def test_a_run_outlives_its_standard_error(self) -> None:
        def break_pipe() -> None:
            reading, writing = os.pipe()
            os.close(reading)
            os.dup2(writing, 2)

        for prepare in break_pipe, lambda: os.closerange(0, 3) or os.open(os.devnull, os.O_RDONLY):
            words = [EPIWEAVE, *f"{FIT} --draws 30 --out run.h5 --force".split()]
            # With no standard output either, the summary is lost, and that is an error.
            self.finish(self.launch(words, prepare), 0 if prepare is break_pipe else 1)
            self.assertTrue(json.loads(self.output("summary run.h5 --json"))["run"]["finished"])
            self.assert_has_the_plain_draws()

    def test_a_huge_study_obeys_its_time_limit(self) -> None:
        process = self.start(f"calibrate {HUGE} --replicates 2 --max-time 0.5 --out study.h5")
        process.wait(timeout=30)
        self.assertIn("no replicate finished", self.finish(process, 75)[1])
        self.assertEqual(self.summary("study.h5")["replicates"], 0)

    def test_long_loops_show_progress_and_stop(self) -> None:
        cases = {
            f"calibrate {HUGE} --replicates 2 --out study.h5": ("redrawn", 75),
            f"simulate {HUGE} --out huge.csv": ("failed the condition", -signal.SIGTERM),
            "simulate --model branching --r0 1 --initial 300 --replicates 1e7": (
                "replicates",
                -signal.SIGTERM,
            ),
        }
        # Progress in a log starts after five seconds, so these wait side by side.
        processes = [self.start(line) for line in cases]
        for process, (words, status) in zip(processes, cases.values(), strict=True):
            assert process.stderr
            self.assertIn(words, next(line for line in process.stderr if "%" in line))
            process.terminate()
            self.assertEqual(process.wait(timeout=30), status)
            process.communicate()

    def test_a_report_is_refused_or_whole(self) -> None:
        self.output(f"{FIT} --draws 100 --out run.h5")
        self.output("report run.h5 --out whole.html")
        page = (self.folder / "whole.html").read_text()
        whole = (self.folder / "run.h5").read_bytes()
        refused = 0
        for at in range(100, len(whole), len(whole) // 40):
            (self.folder / "run.h5").write_bytes(whole[:at] + bytes(64) + whole[at + 64 :])
            process = self.start("report run.h5 --out page.html --force")
            errors = process.communicate()[1]
            if process.returncode == 0:
                self.assertTrue((self.folder / "page.html").read_text() == page, (at, errors))
            else:
                self.assertEqual(process.returncode, 2, errors)
                refused += 1
        self.assertGreater(refused, 5)

    @unittest.skipUnless(MPIRUN, "built without MPI")
    def test_ranks_with_different_commands_are_refused(self) -> None:
        first, second = ([EPIWEAVE, *f"{FIT} --out run{k}.h5".split()] for k in (0, 1))
        process = self.launch([MPIRUN, "-np", "1", *first, ":", "-np", "1", *second])
        self.assertRegex(self.finish(process, 2)[1], "different commands.*run0.h5.*run1.h5")
        self.assertEqual(list(self.folder.glob("run*")), [])

    def test_tasks_that_mpi_did_not_join_are_warned_of(self) -> None:
        words = [EPIWEAVE, *f"{FIT} --draws 5 --out run.h5".split()]
        self.assertIn("each runs alone", self.finish(self.launch(words, PMI_SIZE="3"), 0)[1])

    def test_threads_that_cannot_start_are_done_without(self) -> None:
        def limit() -> None:
            # No address space has room for 1,000 such stacks, with or without the sanitizers.
            resource.setrlimit(resource.RLIMIT_STACK, (1 << 38, resource.RLIM_INFINITY))

        words = [EPIWEAVE, *f"{FIT} --draws 30 --threads 1000 --out run.h5".split()]
        self.assertIn("refuses 1000 threads", self.finish(self.launch(words, limit), 0)[1])
        self.assert_has_the_plain_draws()

    def test_ci_tells_a_missing_dependency_from_missing_data(self) -> None:
        lines = ["SKIP a: no real data in x", "b ... skipped 'chromium'", "SKIP c: R is absent"]
        (self.folder / "log").write_text("\n".join(lines) + "\n")
        script = 'source "$1" && unmet_dependencies "$2"'
        words = ["bash", "-c", script, "", str(TOP / "scripts/setup.sh"), str(self.folder / "log")]
        self.assertEqual(self.finish(self.launch(words), 0)[0].splitlines(), lines[1:])


if __name__ == "__main__":
    unittest.main(verbosity=2)
