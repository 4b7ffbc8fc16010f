"""How a study scales from one rank to two, what a replicate costs rank 0, and a fit on 32 ranks.

    python3 benchmarks/scaling.py speed|costs|crowd [EXECUTABLE]

`speed` needs two idle cores. `costs` counts messages with Open MPI's monitoring, and CPU time.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TOP = Path(__file__).resolve().parents[1]
STUDY = ["calibrate", "--config", str(TOP / "configs/calibration.ini"), "--threads", "1"]
MONITORING = {"enable": "2", "enable_output": "3", "filename": "traffic"}


class Bench:
    def __init__(self, program: Path, folder: Path) -> None:
        self.program = program
        self.folder = folder

    def start(self, ranks: int, words: list[str], counted: bool = False) -> subprocess.Popen[bytes]:
        launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks > 1 else []
        for name, value in MONITORING.items() if counted else ():
            launcher += ["--mca", f"pml_monitoring_{name}", value]
        command = [*launcher, str(self.program), *words]
        quiet = subprocess.DEVNULL
        return subprocess.Popen(command, cwd=self.folder, stdout=quiet, stderr=quiet)

    def run(self, ranks: int, words: list[str], counted: bool = False) -> float:
        """Returns the wall time."""
        begin = time.perf_counter()
        if self.start(ranks, words, counted).wait() not in (0, 75):
            sys.exit(f"failed: epiweave {' '.join(words)}")
        return time.perf_counter() - begin

    def traffic(self, rank: int) -> tuple[int, int]:
        """The bytes and messages that a rank sent, without collective calls."""
        lines = (self.folder / f"traffic.{rank}.prof").read_text().splitlines()
        fields = next(line for line in lines if line.startswith("E\t")).split()
        return int(fields[3]), int(fields[5])

    def speed(self) -> None:
        study = [*STUDY, "--replicates", "100", "--draws", "200", "--out", "study.h5", "--force"]
        one, two = self.run(1, study), self.run(2, study)
        print(f"100 replicates: {one:.1f} s on one rank, {two:.1f} s on two: {one / two:.2f} times")
        # Two busy cores may each be slower than one, which no program can mend.
        log = subprocess.check_output([self.program, "summary", self.folder / "study.h5", "--json"])
        each = json.loads(log)["timing"]["seconds_per_replicate"][0]
        print(
            f"the two ranks spent {100 * each / (2 * two):.0%} of the wall time inside replicates"
        )

    def study_costs(self) -> None:
        count = 2000
        tiny = ["--steps", "10", "--n-units", "3", "--warmup", "0", "--draws", "2"]
        mpirun = self.start(2, [*STUDY, *tiny, "--replicates", str(count), "--out", "s.h5"], True)
        # Rank 0 starts first, and its main thread does nothing but coordinate.
        seconds = 0.0
        while mpirun.poll() is None:
            try:
                ranks = Path(f"/proc/{mpirun.pid}/task/{mpirun.pid}/children").read_text().split()
                if len(ranks) == 2:
                    stat = Path(f"/proc/{ranks[0]}/task/{ranks[0]}/schedstat").read_text()
                    seconds = int(stat.split()[0]) / 1e9
            except OSError:
                break
            time.sleep(0.01)
        mpirun.wait()
        (down, orders), (up, replies) = self.traffic(0), self.traffic(1)
        print(f"study: {down / orders:.0f} bytes out and {up / replies:.0f} back per replicate;")
        print(
            f"  {1e3 * seconds / count:.2f} ms of the coordinating thread, start and end included"
        )

    def crowd(self) -> None:
        """32 ranks, however few the cores: those that wait must not spin."""
        self.run(
            1,
            [
                "simulate",
                "--n-units",
                "4",
                "--steps",
                "40",
                "--fix",
                "lambda=0.4",
                "--out",
                "c.csv",
            ],
        )
        fit = ["fit", "--counts", "c.csv", "--chains", "32", "--thin", "1", "--threads", "1"]
        fit += ["--target-ess", "2000", "--max-rhat", "1.05", "--checkpoint-every", "0.5"]
        draws = set()
        for ranks in 1, 32:
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            self.run(ranks, [*fit, "--out", "f.h5", "--force"])
            seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
            print(f"{ranks} rank(s): {seconds:.1f} CPU seconds in all")
            export = [str(self.program), "export", "f.h5", "--what", "draws", "--all"]
            draws.add(subprocess.check_output(export, cwd=self.folder, stderr=subprocess.DEVNULL))
        if len(draws) > 1:
            sys.exit("the draws differ")
        print("the draws are the same")


def main() -> None:
    if len(sys.argv) not in (2, 3) or sys.argv[1] not in ("speed", "costs", "crowd"):
        sys.exit(__doc__)
    program = Path(sys.argv[2]).resolve() if len(sys.argv) == 3 else TOP / "build/epiweave"
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(program, Path(folder))
        {"speed": bench.speed, "costs": bench.study_costs, "crowd": bench.crowd}[sys.argv[1]]()


if __name__ == "__main__":
    main()
