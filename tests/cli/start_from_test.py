"""`fit --start-from`: next week's fit, from this week's chains."""

import json
import math
import unittest
from typing import Any

from program import ProgramTest

SIMULATE = "simulate --n-units 4 --steps 70 --fix gamma=1,0.3,0 --fix lambda=0.4"
SIMULATE += " --fix changepoints=none --fix migration=0.2 --missing-share 0.02"
SHORT = "--thin 1 --draws 30"


class StartFromTest(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.output(f"{SIMULATE} --out new.csv")
        self.rows = [line.split(",") for line in (self.folder / "new.csv").read_text().split()]
        # Last week's table is shorter. It lacked a count, and had two that are now otherwise.
        old = [list(row) for row in self.rows[:-9]]
        old[3][1], old[-1][2], old[-2][3] = "NA", "0", "17"
        self.write("old.csv", old)

    def write(self, name: str, rows: list[list[str]]) -> None:
        (self.folder / name).write_text("".join(",".join(row) + "\n" for row in rows))

    def details(self, name: str) -> Any:
        return json.loads(self.output(f"summary {name} --json"))

    def draws(self, name: str) -> str:
        return self.output(f"export {name} --what draws --all")

    def test_it_reaches_the_posterior_of_a_fresh_fit(self) -> None:
        for model in "--family negbin", "--shocks --unit-effects":
            # Under the default prior, shocks have a second mode with next to no background.
            line = f"fit {model} --prior gamma[0]=1,0.5 --thin 1 --force"
            self.output(f"{line} --counts old.csv --warmup 200 --draws 20 --out old.h5")
            line += " --counts new.csv --draws 500"
            self.output(f"{line} --warmup 200 --seed 2 --out fresh.h5")
            self.output(f"{line} --start-from old.h5 --chains 6 --out warm.h5")
            fresh, warm = self.details("fresh.h5"), self.details("warm.h5")
            self.assertLess(warm["run"]["warmup"], 100)
            self.assertEqual(warm["run"]["retunings"], 0)
            for name, a in fresh["parameters"].items():
                b = warm["parameters"][name]
                error = math.hypot(a["mcse_mean"] or 0, b["mcse_mean"] or 0)
                self.assertLessEqual(abs(a["mean"] - b["mean"]), 4.5 * error, (model, name))
            # The earlier fit's proposals are not counted.
            move, in_a_step = ("shocks", 2) if "shocks" in model else ("hamiltonian", 1)
            self.assertEqual(warm["acceptance"][move]["proposed"], 6 * 500 * in_a_step)

    def test_chains_start_where_they_were(self) -> None:
        self.output(f"fit --counts old.csv --shocks --warmup 50 {SHORT} --out old.h5")
        line = "fit --counts new.csv --shocks --start-from old.h5 --warmup 0 --draws 1"
        moves = ",".join(self.details("old.h5")["sampler_plan"]["moves"])
        self.output(f"{line} --disable-move {moves} --chains 5 --out new.h5")
        old, new = (
            [row.split(",") for row in self.output(f"export {name} --what draws").split()]
            for name in ("old.h5", "new.h5")
        )
        for name in "gamma[0]", "n_edges", "n_changepoints", "local_sd":
            last = [old[30 * (chain % 4 + 1)][old[0].index(name)] for chain in range(5)]
            self.assertEqual([row[new[0].index(name)] for row in new[1:]], last, name)

    def test_ranks_and_resuming_change_nothing(self) -> None:
        for model in "--shocks", "--temperatures 2":
            (self.folder / "model.ini").write_text("warmup = 60\n")
            line = f"fit {model} --config model.ini --thin 1"
            self.output(f"{line} --counts old.csv --draws 5 --out old.h5 --force")
            line += " --counts new.csv --start-from old.h5"
            self.output(f"{line} --draws 30 --out plain.h5 --force")
            self.assertNotEqual(self.details("plain.h5")["run"]["warmup"], 60)
            self.output(f"{line} --draws 10 --out run.h5 --force", ranks=3)
            (self.folder / "old.h5").unlink()
            self.output(f"{line} --draws 30 --out run.h5 --resume")
            self.assertTrue(self.draws("run.h5") == self.draws("plain.h5"))
            self.assertEqual(
                self.summary("run.h5")["acceptance"], self.summary("plain.h5")["acceptance"]
            )

    def test_what_does_not_fit_is_named(self) -> None:
        self.output(f"fit --counts old.csv --warmup 20 {SHORT} --out old.h5")
        self.write("fewer.csv", [row[:-1] for row in self.rows])
        self.write("swapped.csv", [[row[0], *row[:0:-1]] for row in self.rows])
        self.write("later.csv", self.rows[:1] + self.rows[2:])
        for change, words in {
            "new.csv --family negbin": "another model: --family was poisson and is now negbin",
            "fewer.csv": f"it has the unit {self.rows[0][-1]}, which these counts lack",
            "swapped.csv": "another order",
            "later.csv": "the rows must begin alike",
            "new.csv --holdout 10": "this fit ends earlier",
        }.items():
            errors = self.refusal(f"fit --counts {change} --start-from old.h5 --out new.h5")
            self.assertIn("cannot start from old.h5", errors)
            self.assertIn(words, errors)
        line = "fit --counts new.csv --start-from"
        self.assertIn("absent.h5", self.refusal(f"{line} absent.h5 --out new.h5"))
        self.assertIn("input (start-from)", self.refusal(f"{line} old.h5 --out old.h5 --force"))
        self.assertFalse((self.folder / "new.h5").exists())


if __name__ == "__main__":
    unittest.main(verbosity=2)
