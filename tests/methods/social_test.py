"""False contagion, echo chambers, and the shape and hotspots of what is generated."""

import math

from method import MethodTest


class SocialTest(MethodTest):
    def test_contagion_is_found_until_the_trait_is_seen(self):
        study = self.json("graph false-contagion --replicates 2000")
        hidden, seen = (study[key]["terms"] for key in ("trait_hidden", "trait_seen"))
        error = 0.5 / math.sqrt(2000)
        self.assertGreater(hidden["named_1"]["positive"], 0.5 + 4 * error)
        self.assertAlmostEqual(seen["named_1"]["positive"], 0.5, delta=4 * error)
        self.assertAlmostEqual(
            seen["named_1"]["significant"], 0.025, delta=4 * math.sqrt(0.025 / 2000)
        )
        for name, truth in [("trait", 0.4), ("own_1", 1)]:
            self.assertAlmostEqual(seen[name]["mean"], truth, delta=8 * error * seen[name]["sd"])

    def opinions(self, options):
        found = self.json(f"graph echo-chambers --out e.csv --force {options}")
        return found, [float(row["opinion"]) for row in self.read_rows("e-units.csv")]

    def test_homophily_makes_two_camps(self):
        found, opinions = self.opinions("")
        self.assertTrue(10 < found["positive"] < 90)
        self.assertLess(found["crossing_edges"], 0.05 * found["edges"])
        self.assertGreater(sum(map(abs, opinions)) / 100, 1)
        self.assertIn(self.opinions("--homophily 0")[0]["positive"], (0, 100))

    def test_without_influence_opinions_decay(self):
        first, later = (self.opinions(f"--coupling 0 --steps {steps}")[1] for steps in (1, 101))
        for before, after in zip(first, later, strict=True):
            self.assertAlmostEqual(after, before * 0.99**100)

    def test_simulate_and_fit_read_the_echo_chambers(self):
        self.opinions("--nodes 30 --contacts 3")
        model = "--units e-units.csv --unit-covariates opinion"
        self.output(
            f"simulate {model} --true-graph e.csv --steps 60 --fix unit_coefficient=0.5 "
            "--fix lambda=0.2 --fix migration=0.1 --fix changepoints=none --fix gamma=2,0,0 "
            "--out c.csv"
        )
        self.fit(f"{model} --graph e.csv")
        parameters = self.summary("r.h5")["parameters"]
        (effect,) = (value for name, value in parameters.items() if "unit_coef" in name)
        self.assertAlmostEqual(effect["mean"], 0.5, delta=4 * effect["sd"])

    def test_target_assortativity_keeps_the_degrees(self):
        line = "graph generate --shape barabasi-albert --nodes 300 --force --out n.csv"
        self.output(line)
        degrees = self.json("graph stats n.csv")["degree_distribution"]
        for target in (-0.25, 0.05):
            self.output(f"{line} --assortativity {target}")
            stats = self.json("graph stats n.csv")
            self.assertAlmostEqual(stats["assortativity"], target, delta=0.02)
            self.assertEqual(stats["degree_distribution"], degrees)
        self.refused(f"{line} --assortativity 0.9", "gets no nearer")
        self.refused("graph generate --shape ring --out r.csv --assortativity 0", "undefined")

    def test_a_ring_lattice_with_shortcuts_is_a_small_world(self):
        edges = [(k, (k + step) % 200) for k in range(200) for step in (1, 2, 3)]
        edges += [(k, (k * k + 50) % 200) for k in range(1, 200, 10)]
        self.write_rows("n.csv", [["from", "to"], *([f"u{a}", f"u{b}"] for a, b in edges)])
        self.assertGreater(self.json("graph stats n.csv")["small_world"]["sigma"], 5)
        self.assertIsNone(self.json("graph stats n.csv --random-graphs 0")["small_world"])

    def test_top_units_and_squares(self):
        self.write("c.csv", "t,a,b,c\n1,1,6,3\n2,1,6,3\n")
        self.write("u.csv", "id,population\na,10\nb,600\nc,390\n")
        found = self.json("inspect --counts c.csv --units u.csv --top 2")["concentration"]
        self.assertEqual(found["top"]["units"], ["b", "c"])
        self.assertAlmostEqual(found["top"]["case_share"], 0.9)
        self.assertEqual(found["by_population"]["top"]["units"], ["a", "b"])
        points = [(0, 0), (4, 4), (3.5, 3.1), (3.2, 3.9), (1.5, 0.2), (1.1, 0.7), (0.5, 3), (2, 2)]
        self.write_rows("e.csv", [["x", "y"], *points])
        top = self.json("inspect --events e.csv --top 2 --cell-side 1")["hotspots"]["top"]
        cells = [{"x": 3.5, "y": 3.5, "events": 3}, {"x": 1.5, "y": 0.5, "events": 2}]
        self.assertEqual([top["cells"], top["event_share"]], [cells, 5 / 8])
