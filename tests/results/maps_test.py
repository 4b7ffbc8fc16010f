"""Shocks, maps and the picker as a user meets them: maps_test.py EPIWEAVE [unittest options]."""

import csv
import io
import json
import math
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

import browser

PROGRAM = str(Path(sys.argv.pop(1)).resolve())
IDS = [f"{k + 1:02}" for k in range(12)]
NAMES = ['</script><img src=x> & "Köln"', *(f"Place {id}" for id in IDS[1:])]
ROWS, OUTBREAK = 120, range(60, 66)


def square(unit: int) -> dict[str, Any]:
    west, south = 10 + unit % 4 * 0.3, 50 + unit // 4 * 0.2
    ring = [[west + 0.3 * x, south + 0.2 * y] for x, y in [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "properties": {"id": IDS[unit]}, "geometry": geometry}


def made_up_counts() -> list[list[int]]:
    """All share a weekly shock, 05 follows 06, and 11 and 12 have an outbreak."""
    chance = random.Random(1)
    rows = [[5] * len(IDS)]
    for time in range(1, ROWS):
        means = [5 * math.exp(chance.gauss(0, 0.4))] * len(IDS)
        means[5] *= chance.choice([0.2, 4])
        means[4] += 0.5 * rows[-1][5]
        for unit in (10, 11):
            means[unit] *= 8 if time in OUTBREAK else 1
        rows.append([sum(chance.random() < mean / 500 for _ in range(500)) for mean in means])
    return rows


class MapsTest(unittest.TestCase):
    folder: Path
    counts = made_up_counts()

    @classmethod
    def epiweave(cls, line: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        words = [PROGRAM, *line.split()]
        done = subprocess.run(words, cwd=cls.folder, capture_output=True, encoding="utf-8")
        if done.returncode != status:
            raise AssertionError(f"{line} ended with {done.returncode}:\n{done.stderr}")
        return done

    @classmethod
    def write(cls, name: str, rows: list[list[Any]]) -> None:
        with open(cls.folder / name, "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)

    @classmethod
    def setUpClass(cls) -> None:
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        rows = [["time", *IDS], *([time, *row] for time, row in enumerate(cls.counts))]
        cls.write("counts.csv", rows)
        cls.write("fewer.csv", rows[:-1])
        units = [[id, name, 200_000] for id, name in zip(IDS, NAMES, strict=True)]
        cls.write("units.csv", [["id", "name", "population"], *units])
        shapes = {"type": "FeatureCollection", "features": [square(k) for k in range(len(IDS))]}
        (cls.folder / "shapes.geojson").write_text(json.dumps(shapes))
        fit = "fit --units units.csv --shapes shapes.geojson --family negbin --unit-effects"
        fit += " --chains 2 --threads 1 --warmup 150 --draws 150"
        # With change points, one lone outbreak is as well explained by a spell of high lambda.
        cls.epiweave(f"{fit} --counts counts.csv --shocks --fix changepoints=none --out shocks.h5")
        cls.epiweave(f"{fit} --counts counts.csv --out plain.h5")
        cls.epiweave(f"{fit} --counts fewer.csv --graph none --out fewer.h5")

    def table(self, line: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.epiweave(line).stdout)))

    def test_only_the_fit_without_shocks_warns_on_export(self) -> None:
        self.assertIn("--shocks", self.epiweave("export plain.h5 --what edges").stderr)
        self.assertNotIn("--shocks", self.epiweave("export shocks.h5 --what edges").stderr)
        self.assertIn("without --shocks", self.epiweave("export plain.h5 --what shocks", 2).stderr)

    def test_the_outbreak_is_exported_and_summarised(self) -> None:
        self.assertEqual(len(self.table("export shocks.h5 --what shocks")), (ROWS - 1) * len(IDS))
        first = self.table("export shocks.h5 --what outbreaks")[0]
        self.assertIn(first["unit"], ["11", "12"])
        self.assertIn(int(first["peak"]), OUTBREAK)
        summary = json.loads(self.epiweave("summary shocks.h5 --json").stdout)
        self.assertEqual(summary["outbreaks"][0]["peak"], first["peak"])

    def test_compare_agrees_with_the_exports(self) -> None:
        found = json.loads(self.epiweave("compare plain.h5 shocks.h5 --json").stdout)
        plain, shocks = (
            {(row["from"], row["to"]) for row in rows if float(row["probability"]) > 0.5}
            for rows in (self.table(f"export {fit}.h5 --what edges") for fit in ("plain", "shocks"))
        )
        self.assertIn(("05", "06"), plain & shocks)
        for kind, pairs in [
            ("survive_shocks", plain & shocks),
            ("explained_by_shocks", plain - shocks),
            ("only_with_shocks", shocks - plain),
        ]:
            self.assertEqual({(edge["from"], edge["to"]) for edge in found["edges"][kind]}, pairs)
        self.assertIn("120 rows", self.epiweave("compare plain.h5 fewer.h5", 2).stderr)

    def check_report(self, width: int) -> Any:
        if not shutil.which("chromium"):
            print(f"SKIP {self.id()}: Chromium is not installed", flush=True)
            self.skipTest("Chromium")
        self.epiweave("report shocks.h5 --out page.html --force")
        facts = browser.measure(self, self.folder / "page.html", width)
        maps = facts["maps"]
        self.assertEqual(len(maps), 6)
        self.assertTrue(all(len(m["tips"]) == len(IDS) and m["right"] <= width for m in maps))
        first, sixth = ([row[unit] for row in self.counts] for unit in (0, 5))
        self.assertIn(f"{NAMES[0]}: {sum(first) / 2:.3g}", maps[0]["tips"])

        listed, clicked = facts["picker"]["listed"], facts["picker"]["clicked"]
        self.assertEqual((listed["name"], listed["marked"]), (NAMES[0], "#shape0"))
        self.assertEqual((clicked["name"], clicked["marked"]), (NAMES[5], "#shape5"))
        self.assertIn(f"{sum(sixth):,} reported cases", clicked["facts"])
        self.assertGreater(statistics.correlation(clicked["heights"]["counts"], sixth), 0.9999)
        # The shared shock of a row shows in the fit of that row, and of no other.
        self.assertGreater(statistics.correlation(listed["heights"]["fit"], first[1:]), 0.4)
        self.assertEqual(len(clicked["heights"]["shock"]), ROWS - 1)
        self.assertEqual(len(clicked["heights"]["forecast"]), 8)
        ahead = {
            row["output_type_id"]: row["value"]
            for row in self.table("forecast shocks.h5 --horizon 8")
            if (row["location"], row["horizon"]) == ("06", "1")
        }
        self.assertIn(
            "of {}, and {} to {} ".format(*map(ahead.get, ["0.5", "0.025", "0.975"])),
            clicked["forecast"],
        )
        edge = next(
            row for row in self.table("export shocks.h5 --what edge_evidence") if row["to"] == "06"
        )
        figures = [f"{float(edge[name]):.3f}" for name in ("probability", "prior_probability")]
        self.assertEqual(clicked["links"][0], [NAMES[4], *figures])
        self.assertEqual(facts["picker"]["followed"]["name"], NAMES[4])
        return facts

    def test_the_report_on_a_desktop(self) -> None:
        facts = self.check_report(1000)
        self.assertEqual(facts["scrolling_figures"], 0)
        self.assertIn("reach of regional shocks regional_range", facts["labels"])

    def test_the_report_on_a_phone(self) -> None:
        self.check_report(360)


if __name__ == "__main__":
    unittest.main()
