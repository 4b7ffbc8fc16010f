"""Runs the executable named by $EPIWEAVE, for the tests of this folder."""

import json
import os
import random
import resource
import shlex
import signal
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

TOP = Path(__file__).resolve().parents[2]
EPIWEAVE = str(Path(os.environ.get("EPIWEAVE", TOP / "build/epiweave")).resolve())
MPIRUN = os.environ.get("EPIWEAVE_MPIEXEC", "mpirun")  # Empty for a build without MPI.
ENVIRONMENT = os.environ | {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
}


class ProgramTest(unittest.TestCase):
    """Each test has a working folder of its own."""

    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def launch(
        self, words: list[str], prepare: Callable[[], object] | None = None, **variables: str
    ) -> subprocess.Popen[str]:
        """Any program. `prepare` runs in the child, and `variables` join its environment."""
        process = subprocess.Popen(
            words,
            cwd=self.folder,
            env=ENVIRONMENT | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=prepare,
        )
        self.addCleanup(process.kill)
        return process

    def start(
        self, line: str, ranks: int = 1, file_limit: int | None = None
    ) -> subprocess.Popen[str]:
        if ranks > 1 and not MPIRUN:
            self.skipTest("built without MPI")
        launcher = [MPIRUN, "--bind-to", "none", "-np", str(ranks)] if ranks > 1 else []

        def limit_files() -> None:
            if file_limit is not None:
                resource.setrlimit(resource.RLIMIT_FSIZE, (file_limit, file_limit))

        return self.launch([*launcher, EPIWEAVE, *shlex.split(line)], limit_files)

    def finish(self, process: subprocess.Popen[str], status: int) -> tuple[str, str]:
        output, errors = process.communicate(timeout=300)
        self.assertEqual(process.returncode, status, errors)
        return output, errors

    def output(self, line: str, ranks: int = 1) -> str:
        return self.finish(self.start(line, ranks), 0)[0]

    def refusal(self, line: str, ranks: int = 1) -> str:
        errors = self.finish(self.start(line, ranks), 2)[1]
        self.assertEqual(errors.count("epiweave: error:"), 1, errors)
        return errors

    def summary(self, name: str) -> Any:
        """Without the parts that depend on the clock and the launch."""
        summary = json.loads(self.output(f"summary {name} --json"))
        return {key: value for key, value in summary.items() if key not in ("timing", "run")}

    def await_checkpoint(self, process: subprocess.Popen[str], name: str) -> None:
        def stamp() -> tuple[int, int] | None:
            path = self.folder / name
            return (path.stat().st_ino, path.stat().st_mtime_ns) if path.exists() else None

        before = stamp()
        while stamp() == before and process.poll() is None:
            time.sleep(0.001)

    def kill_repeatedly(self, line: str, name: str) -> None:
        """Kills 20 runs: some as they start, and most soon after a checkpoint, which is often
        within the next. `line` must ask for far more work than that."""
        moments = random.Random(1)
        for kill in range(20):
            process = self.start(f"{line} --out {name} --resume --checkpoint-every 0.005")
            if kill % 4 > 0:
                self.await_checkpoint(process, name)
            time.sleep(moments.uniform(0, 0.05))
            process.kill()
            self.finish(process, -signal.SIGKILL)
