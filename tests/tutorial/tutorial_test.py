"""Runs the code of docs/tutorial.md in each language, and that of docs/r.md."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("EPIWEAVE", TOP / "build/epiweave")).resolve()


def run(words, folder):
    path = f"{PROGRAM.parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "R_LIBS": str(folder), "EPIWEAVE": str(PROGRAM)}
    result = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    if result.returncode != 0:
        raise AssertionError(f"{words} failed:\n{result.stdout}{result.stderr}")
    return result.stdout


def code_of(page, language):
    text = (TOP / "docs" / page).read_text()
    return "".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))


class Tutorial(unittest.TestCase):
    @classmethod
    def follow(cls, language, interpreter, install=None):
        """Returns the folder that the code ran in, and what it printed."""
        folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        (folder / "data").symlink_to(TOP / "data")
        (folder / "steps").write_text(code_of("tutorial.md", language))
        if install:
            run(install, folder)
        return folder, run([*interpreter, "steps"], folder)

    @classmethod
    def setUpClass(cls):
        cls.folder, cls.printed = cls.follow("sh", ["sh", "-eu"])

    def assert_as_the_shell(self, folder, printed):
        export = [PROGRAM, "export", "shocks.h5", "--what", "draws"]
        self.assertTrue(run(export, folder) == run(export, self.folder), "the draws differ")
        self.assertIn("Edges that shocks explain", printed)
        self.assertIn("Budapest", (folder / "shocks.html").read_text())

    def test_the_text_tells_what_the_shell_finds(self):
        for fact in (r"Times +157,", r"Units +20,", "41 edges", "0 missing", "Not converged"):
            self.assertRegex(self.printed, fact)
        compared = run([PROGRAM, "compare", "shocks.h5", "plain.h5", "--json"], self.folder)
        shocks, plain = json.loads(compared)["fits"]
        self.assertLess(shocks["case_shares"]["imported"], 0.15)
        self.assertGreater(plain["case_shares"]["imported"], 0.3)
        self.assertLess(3 * shocks["likely_edges"], plain["likely_edges"])
        forecast = (self.folder / "forecast.csv").read_text().splitlines()
        self.assertEqual(len(forecast), 1 + 21 * 4 * 23)

    def test_python(self):
        self.assert_as_the_shell(*self.follow("python", [sys.executable]))

    def test_r(self):
        needed = 'c("jsonlite", "processx", "surveillance")'
        check = ["Rscript", "-e", f"stopifnot({needed} %in% .packages(all.available = TRUE))"]
        if not shutil.which("Rscript") or subprocess.run(check, capture_output=True).returncode:
            self.skipTest(f"needs R with {needed}")
        folder, printed = self.follow("r", ["Rscript"], ["R", "CMD", "INSTALL", TOP / "r"])
        self.assert_as_the_shell(folder, printed)
        (folder / "measles").write_text(code_of("r.md", "r") + "fit\n")
        self.assertIn("overdispersion", run(["Rscript", "measles"], folder))


if __name__ == "__main__":
    unittest.main()
