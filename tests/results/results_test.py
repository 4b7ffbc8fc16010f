"""Opens a fit as a user would: results_test.py EPIWEAVE [unittest options]."""

import csv
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
import xml.etree.ElementTree as ET
from pathlib import Path
from typing import Any

import browser

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1]
PROGRAM = str(Path(sys.argv.pop(1)).resolve())
ODD_NAME = '<img src=x> & "Köln"'


def snippets(language: str) -> list[str]:
    manual = (SOURCE / "docs/results.md").read_text(encoding="utf-8")
    return re.findall(rf"```{language}\n(.*?)```", manual, re.DOTALL)


class ResultsTest(unittest.TestCase):
    folder: Path
    summary: dict[str, Any]
    ids: list[str]

    @classmethod
    def call(cls, *words: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        done = subprocess.run(words, cwd=cls.folder, capture_output=True, encoding="utf-8")
        if done.returncode != status:
            raise AssertionError(f"{words} ended with {done.returncode}:\n{done.stderr}")
        return done

    @classmethod
    def epiweave(cls, line: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        return cls.call(PROGRAM, *line.split(), status=status)

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        config = str(SOURCE / "configs/cities15.ini")
        cls.call(PROGRAM, "simulate", "--config", config, "--out", "counts.csv")
        cls.ids = (cls.folder / "counts.csv").read_text().splitlines()[0].split(",")[1:]
        with open(cls.folder / "units.csv", "w", encoding="utf-8", newline="") as units:
            names = [ODD_NAME, *cls.ids[1:]]
            csv.writer(units).writerows([("id", "name"), *zip(cls.ids, names, strict=True)])
        cls.epiweave(
            "fit --counts counts.csv --units units.csv --chains 2 --warmup 100 --draws 100 "
            "--threads 1 --out run.h5"
        )
        cls.summary = json.loads(cls.epiweave("summary run.h5 --json").stdout)

    def table(self, line: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.epiweave(line).stdout)))

    def require(self, what: str, *probe: str) -> None:
        if not shutil.which(probe[0]) or subprocess.run(probe, capture_output=True).returncode:
            print(f"SKIP {self.id()}: {what} is not installed", flush=True)
            self.skipTest(what)

    def test_exports_agree_with_the_summary(self) -> None:
        parameters = self.summary["parameters"]
        draws = self.table("export run.h5 --what draws")
        self.assertEqual(list(draws[0]), ["chain", "draw", *parameters])
        mean = sum(float(row["migration"]) for row in draws) / 200
        self.assertAlmostEqual(mean, parameters["migration"]["mean"])
        edges = self.table("export run.h5 --what edges")
        expected_edges = sum(float(row["probability"]) for row in edges)
        self.assertAlmostEqual(expected_edges, parameters["n_edges"]["mean"])
        first = self.table("export run.h5 --what lambda")[0]
        self.assertEqual((list(first), first["time"]), (["time", "mean", "low", "high"], "1"))
        network = ET.fromstring(self.epiweave("export run.h5 --what graphml").stdout)
        self.assertEqual(len(network.findall(".//{*}edge")), len(edges))
        self.assertIn(ODD_NAME, [datum.text for datum in network.findall(".//{*}data")])

    def test_forecasts_are_seeded_and_cover_every_location(self) -> None:
        rows = self.table("forecast run.h5 --horizon 2")
        self.assertEqual({row["location"] for row in rows}, {*self.ids, "total"})
        self.assertEqual(len(rows), (len(self.ids) + 1) * 2 * 23)
        self.assertEqual(rows, self.table("forecast run.h5 --horizon 2"))
        self.assertNotEqual(rows, self.table("forecast run.h5 --horizon 2 --seed 99"))

    def test_mistakes_are_named_and_overwrite_nothing(self) -> None:
        for line, cause in [
            ("export run.h5 --what lamda", "lambda"),
            ("export run.h5 --what edges --out counts.csv", "--force"),
            ("report run.h5 --out run.h5 --force", "being read"),
            ("forecast run.h5 --horizon 0", "--horizon"),
            ("summary counts.csv", "counts.csv"),
        ]:
            self.assertIn(cause, self.epiweave(line, status=2).stderr)

    def test_the_manuals_python_runs_and_arviz_agrees(self) -> None:
        python = os.environ.get("EPIWEAVE_PYTHON", sys.executable)
        self.require("ArviZ", python, "-c", "import importlib.metadata as m; m.version('arviz')")
        (snippet,) = snippets("python")
        everything = "print(az.summary(run, round_to='none').loc['migration'].to_json())"
        lines = self.call(python, "-c", snippet + everything).stdout.splitlines()
        theirs, ours = json.loads(lines[-1]), self.summary["parameters"]["migration"]
        self.assertAlmostEqual(theirs["mean"], ours["mean"])
        self.assertAlmostEqual(theirs["r_hat"], ours["rhat"], places=3)

    def test_the_manuals_r_runs_and_posterior_agrees(self) -> None:
        self.require("R", "Rscript", "-e", "find.package(c('ncdf4', 'posterior'))")
        figures = "cat(sprintf('%.9f', posterior::ess_bulk(migration)))"
        (self.folder / "open.R").write_text(snippets("r")[0] + figures)
        theirs = float(self.call("Rscript", "open.R").stdout.splitlines()[-1])
        self.assertAlmostEqual(theirs, self.summary["parameters"]["migration"]["ess_bulk"], 6)

    def test_the_manuals_igraph_lines_run(self) -> None:
        self.require("igraph for R", "Rscript", "-e", "find.package('igraph')")
        self.epiweave("export run.h5 --what graphml --out network.graphml")
        (self.folder / "graph.R").write_text(snippets("r")[1] + "cat(igraph::vcount(likely))")
        self.assertEqual(self.call("Rscript", "graph.R").stdout.split()[-1], str(len(self.ids)))

    def in_browser(self, result: str) -> Any:
        self.require("Chromium", "chromium", "--version")
        self.epiweave(f"report {result} --out page.html --force")
        return browser.measure(self, self.folder / "page.html", 1000)

    def test_the_report_of_a_fit_renders(self) -> None:
        facts = self.in_browser("run.h5")
        self.assertIn(self.summary["verdict"]["headline"], facts["verdict"])
        self.assertEqual(facts["headings"][0], "Findings")
        for heading in ["Transmission through time", "The network", "Forecast"]:
            self.assertIn(heading, facts["headings"])
        self.assertGreaterEqual(facts["pictures"], 9)
        self.assertIn(ODD_NAME, facts["labels"])

    def test_the_report_of_a_study_renders(self) -> None:
        self.epiweave(
            "calibrate --model hawkes --replicates 6 --warmup 50 --draws 50 --out study.h5"
        )
        self.assertEqual(
            json.loads(self.epiweave("summary study.h5 --json").stdout)["replicates"], 6
        )
        facts = self.in_browser("study.h5")
        self.assertEqual(facts["headings"], ["Coverage and ranks"])
        self.assertEqual(facts["pictures"], 2)


if __name__ == "__main__":
    unittest.main()
