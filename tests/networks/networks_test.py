"""Runs the network commands as a user would: networks_test.py EPIWEAVE [unittest options]."""

import csv
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any, NoReturn

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1]
DATA = Path(os.environ.get("EPIWEAVE_SHARED", SOURCE.parent / "shared")) / "data"
PROGRAM = str(Path(sys.argv.pop(1)).resolve())
SHAPES = [
    "erdos-renyi",
    "barabasi-albert",
    "homophily",
    "nearest-neighbour",
    "starred-alley",
    "ring",
    "grid",
    "bowtie",
    "scale-free",
]
DAYS = {
    7: [2938, 27618, 2938],
    8: [2938, 6270, 21032, 2938, 15370, 2938],
    9: [10628, 29740, 10628],
    18: [2938, 5212, 2938, 19815, 2938],
}


class NetworksTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(tempfile.mkdtemp())
        self.addCleanup(shutil.rmtree, self.folder)

    def skip(self, reason: str) -> NoReturn:
        print(f"SKIP {self.id()}: {reason}")
        raise unittest.SkipTest(reason)

    def call(self, *words: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(words, cwd=self.folder, capture_output=True, encoding="utf-8")

    def text(self, line: str) -> str:
        done = self.call(PROGRAM, *line.split())
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def json(self, line: str) -> Any:
        return json.loads(self.text(line + " --json"))

    def refused(self, line: str, cause: str) -> None:
        done = self.call(PROGRAM, *line.split())
        self.assertEqual(done.returncode, 2, line)
        self.assertIn(cause, done.stderr)

    def write(self, name: str, content: str) -> None:
        (self.folder / name).write_text(content, encoding="utf-8")

    def rows(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((self.folder / name).read_text(encoding="utf-8").splitlines()))

    def link_real_data(self) -> None:
        if not DATA.is_dir():
            self.skip(f"no real data in {DATA}")
        (self.folder / "data").symlink_to(DATA)

    def agree_with_igraph(self, files: list[tuple[str, str]]) -> None:
        if not shutil.which("Rscript"):
            self.skip("R is not installed")
        done = self.call("Rscript", str(HERE / "igraph_stats.R"), *(f for p in files for f in p))
        if done.returncode == 77:
            self.skip("R's igraph is not installed")
        self.assertEqual(done.returncode, 0, done.stderr)
        for (edges, units), line in zip(files, done.stdout.splitlines(), strict=True):
            ours = self.json(f"graph stats {edges} --units {units}")
            ours |= {str(entry["degree"]): entry["share"] for entry in ours["degree_distribution"]}
            for name, theirs in (field.split("=") for field in line.split()):
                with self.subTest(edges=edges, statistic=name):
                    if theirs == "NaN":
                        self.assertIsNone(ours[name])
                    else:
                        self.assertAlmostEqual(ours[name], float(theirs), delta=1e-10)

    def test_generators_agree_with_igraph(self) -> None:
        files = []
        for shape in SHAPES:
            for nodes in (50, 300):
                name = f"{shape}{nodes}"
                self.text(f"graph generate --shape {shape} --nodes {nodes} --out {name}.csv")
                files.append((f"{name}.csv", f"{name}-units.csv"))
        self.agree_with_igraph(files)

    def test_german_borders_agree_with_igraph(self) -> None:
        self.link_real_data()
        self.agree_with_igraph([("data/germany/borders.csv", "data/germany/districts.csv")])

    def test_the_four_person_example(self) -> None:
        visits = "".join(f"{person},{place}\n" for person, day in DAYS.items() for place in day)
        self.write("named.csv", "personID,locationID\n" + visits)
        self.write("bare.csv", visits)
        for source in ("named.csv", "bare.csv --people-location"):
            stats = self.json(f"graph stats {source} --cover 0.75")
            self.assertEqual(stats["clustering"], 0.75)
            self.assertEqual([d["share"] for d in stats["degree_distribution"]], [0.25, 0, 0.75])
            self.assertEqual(stats["dominating_set"]["sites"], [{"id": "2938", "covered": 0.75}])
        self.assertIn("2938", self.text("graph stats named.csv"))

    def test_generated_distances_are_powered_hops_and_nothing_is_overwritten(self) -> None:
        power = self.json("graph generate --shape ring --nodes 8 --out n.csv")["distance_power"]
        first = [float(r["distance"]) for r in self.rows("n-distances.csv") if r["from"] == "u1"]
        self.assertEqual(first, [hops**power for hops in (1, 2, 3, 4, 3, 2, 1)])
        (self.folder / "n.csv").unlink()
        self.refused("graph generate --shape grid --out n.csv", "n-units.csv exists")
        self.assertFalse((self.folder / "n.csv").exists())

    def test_matrices(self) -> None:
        self.write("birds.csv", "0,5,4\n0.15,0,0\n0,0.5,0\n")
        birds = self.json("matrix birds.csv --initial 3000,440,350")
        self.assertEqual((birds["kind"], round(birds["growth_rate"], 4)), ("leslie", 1.0216))
        self.assertEqual(birds["projection"][1], [3600, 450, 220])
        self.assertIn("1.0216", self.text("matrix birds.csv"))
        self.write("fish.csv", ",L,J,A\nL,0,0,35315\nJ,0.00003,0.777,0\nA,0,0.071,0.949\n")
        fish = self.json("matrix fish.csv")
        self.assertEqual((fish["kind"], round(fish["growth_rate"], 2)), ("stage", 1.13))
        for markov in ("0.9,0.1\n0.3,0.7\n", "0.9,0.3\n0.1,0.7\n"):
            self.write("markov.csv", markov)
            self.assertAlmostEqual(self.json("matrix markov.csv")["stable_distribution"][0], 0.75)

    def test_malformed_files_name_their_cause(self) -> None:
        for command, content, cause in [
            ("matrix", "1,2,3\n4,5,6\n", "2 rows and 3 columns"),
            ("matrix", "1,2\n-4,5\n", "row 2, column 1: -4 is negative"),
            ("matrix", "1,2,3\n4,x,6\n7,8,9\n", "'x' is not a number"),
            ("matrix", "0,0\n0,0\n", "every entry"),
            ("matrix --kind markov", "0.9,0.3\n0.1,0.5\n", "sums to"),
            ("matrix --kind leslie", "0,2\n1.5,0\n", "survival probability cannot be 1.5"),
            ("matrix --initial 1,2,3", "0,2\n0.5,0\n", "3 numbers for 2 states"),
            ("graph stats", "from,to\na,b\n,c\n", "line 3"),
            ("graph stats", "from,weight\na,1\n", "'from' and 'to'"),
            ("graph stats", "person,location\n1,a\n2,\n", "line 3"),
            ("inspect --events", "x,y\n1,1\n2,2\n3,3\n", "one line"),
        ]:
            self.write("bad.csv", content)
            self.refused(f"{command} bad.csv", cause)

    def test_outbreaks_do_not_depend_on_the_ranks(self) -> None:
        if not shutil.which("mpirun"):
            self.skip("there is no mpirun")
        self.text("graph generate --shape scale-free --out n.csv")
        mpirun = "mpirun --allow-run-as-root --oversubscribe --bind-to none -n 3"
        for model in ("network-sir --graph n.csv", "branching --r0 1.5 --dispersion 0.3"):
            line = f"simulate --model {model} --replicates 1000 --force --json --out"
            alone = self.text(line + " alone.csv")
            shared = self.call(*mpirun.split(), PROGRAM, *line.split(), "shared.csv")
            self.assertEqual(shared.stdout, alone, shared.stderr)
            self.assertEqual(self.rows("shared.csv"), self.rows("alone.csv"))
            self.assertEqual(len(self.rows("alone.csv")), 1000)

    def test_mean_outbreak_size(self) -> None:
        size = self.json("simulate --model branching --r0 0.95 --replicates 100000")["mean_size"]
        self.assertAlmostEqual(size["theory"], 20)
        self.assertAlmostEqual(size["estimate"], 20, delta=4 * size["se"])

    def test_concentration_over_units(self) -> None:
        self.write("counts.csv", "t,a,b,c\n1,1,2,9\n2,1,NA,9\n")
        self.write("units.csv", "id,population\na,100\nb,200\nc,900\n")
        found = self.json("inspect --counts counts.csv --units units.csv --plot lorenz.html")
        self.assertAlmostEqual(found["concentration"]["gini"], 4 / 9)
        self.assertAlmostEqual(found["concentration"]["by_population"]["gini"], 0)
        self.assertIn("Gini 0.444", (self.folder / "lorenz.html").read_text(encoding="utf-8"))

    def test_degrees_become_kilometres(self) -> None:
        self.write("events.csv", "lon,lat\n179.5,59.5\n-179.5,59.5\n179.5,60.5\n-179.5,60.5\n,\n")
        area = self.json("inspect --events events.csv")["area"]
        self.assertAlmostEqual(area, 111.195**2 / 2, delta=1)

    def test_meningococcal_cases_cluster(self) -> None:
        self.link_real_data()
        name = "data/classic/meningococcal-events.csv"
        found = self.json(f"inspect --events {name} --plot map.html")
        ripley = found["ripley_k"]
        points = [(float(row["x"]), float(row["y"])) for row in self.rows(name)]
        near = sum(math.dist(a, b) < ripley["radius"][3] for a in points for b in points) - 636
        self.assertAlmostEqual(ripley["observed"][3], found["area"] * near / (636 * 635), places=6)
        self.assertEqual(ripley["p_value"], 0.005)
        self.assertEqual(self.json(f"inspect --counts {name}"), found)
        self.assertEqual((self.folder / "map.html").read_text(encoding="utf-8").count("<svg"), 2)

    def test_reading_a_fit(self) -> None:
        self.text("graph generate --shape starred-alley --nodes 7 --out n.csv")
        model = "--units n-units.csv --fix changepoints=none --fix gamma=1,0,0"
        model += " --fix lambda=0.35 --fix migration=0.6"
        self.text(f"simulate {model} --true-graph n.csv --steps 1500 --out sim.csv")
        self.text(f"fit {model} --counts sim.csv --warmup 200 --draws 100 --out run.h5")
        known = {frozenset(row.values()) for row in self.rows("n.csv")}

        scores = self.json("graph compare run.h5 n.csv")
        self.assertEqual((scores["auc"], scores["precision"], scores["recall"]), (1, 1, 1))
        self.assertGreater(scores["share_equal"], 0.5)
        self.write("less.csv", "from,to\nu1,u2\n")
        less = self.json("graph compare run.h5 less.csv")
        self.assertEqual([less[f"share_{k}"] for k in ("equal", "inside", "containing")], [0, 0, 1])
        self.assertIn("Reliability", self.text("graph compare run.h5 n.csv"))
        at = {row["id"]: (float(row["x"]), float(row["y"])) for row in self.rows("n-units.csv")}
        apart = {frozenset((a, b)): math.dist(at[a], at[b]) for a in at for b in at if a != b}
        gaps = [apart[other] - apart[edge] for edge in known for other in apart.keys() - known]
        least, most = (sum(gap > tie for gap in gaps) / len(gaps) for tie in (1e-9, -1e-9))
        self.assertTrue(least - 1e-9 <= scores["baseline"]["auc"] <= most + 1e-9 < 1)
        self.assertIn("distance alone", scores["baseline"]["method"])
        self.write("foreign.csv", "from,to\nu1,Atlantis\n")
        self.refused("graph compare run.h5 foreign.csv", "Atlantis")

        paths = self.json("graph stats run.h5")["mean_path_length"]
        truth = self.json("graph stats n.csv")["mean_path_length"]
        self.assertTrue(paths["low"] - 1e-9 <= truth <= paths["high"] + 1e-9)
        self.assertIn("95% intervals", self.text("graph stats run.h5"))

        top = self.json("matrix run.h5")["links"][0]
        self.assertIn(frozenset((top["from"], top["to"])), known)
        self.assertIn("removal", self.text("matrix run.h5"))


if __name__ == "__main__":
    unittest.main()
