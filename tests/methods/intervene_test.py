import math

from method import MethodTest

LIONFISH = ",larva,juvenile,adult\nlarva,0,0,35315\njuvenile,0.00003,0.777,0\nadult,0,0.071,0.949\n"


class InterveneTest(MethodTest):
    def test_lionfish(self):
        self.write("lion.csv", LIONFISH)
        adults, both, young = self.json(
            "intervene lion.csv --rates adult:adult --rates local --rates larva:larva"
        )["cuts"]
        self.assertAlmostEqual(adults["critical_value"], 1 - 35315 * 3e-5 * 0.071 / (1 - 0.777))
        self.assertEqual(round(adults["critical_value"], 2), 0.66)
        self.assertEqual([round(cut["needed"], 2) for cut in (adults, both)], [0.30, 0.17])
        self.assertEqual([young["needed"], young["probability_possible"]], [None, 0])
        self.assertIn("at most 0.663", self.output("intervene lion.csv --rates adult:adult"))

    def test_time_to_extinction(self):
        self.write("m.csv", "2,0\n0,1\n")
        found = self.json("intervene m.csv --initial 100,0 --rates all --cut 0.75")
        self.assertIsNone(found["steps_to_extinction"])
        self.assertEqual(found["cuts"][0]["steps_to_extinction"], 7)

    def test_the_hub_of_a_star(self):
        self.write("star.csv", "from,to\n" + "".join(f"leaf{k},hub\n" for k in range(16)))
        found = self.json("intervene star.csv --edge-rate 0.5 --local-rate 0.2 --places 1")
        self.assertAlmostEqual(found["growth_rate"], 2.2)
        self.assertAlmostEqual(found["cuts"][2]["needed"], 0.6)
        for action in ("vaccinate", "close"):
            (best,) = found[action]["best"]
            self.assertEqual(best["id"], "hub")
            self.assertAlmostEqual(best["growth_rate"], 0.2)
            self.assertAlmostEqual(found[action]["random"]["median"], 0.2 + 0.5 * math.sqrt(15))

    def test_ten_dormitories(self):
        prevalence = ",".join(str(k / 100) for k in range(1, 11))
        line = f"intervene --prevalence {prevalence} --tests 10 --days 100 --replicates 1000"
        found = {name: cases["mean"] for name, cases in self.json(line)["testing"]["found"].items()}
        # A run's standard deviation is under 8 at random, and under 16 with any policy.
        error = 8 / math.sqrt(1000)
        self.assertAlmostEqual(found["random"], 55, delta=4 * error)
        self.assertAlmostEqual(found["oracle"], 100, delta=8 * error)
        for policy in ("epsilon_greedy", "thompson"):
            self.assertTrue(55 + 8 * error < found[policy] < 100, found)
        exploring = self.json(line + " --epsilon 1")["testing"]["found"]["epsilon_greedy"]
        self.assertAlmostEqual(exploring["mean"], 55, delta=4 * error)

    def test_feedback_alternates_or_locks_in(self):
        deterred, detected = self.json("intervene --feedback 0.1,2")["feedback"]
        self.assertGreater(deterred["moves"]["low"], 20)
        self.assertLess(deterred["favourite_share"]["high"], 0.6)
        self.assertAlmostEqual(deterred["bias"]["mean"], 1, delta=0.01)
        self.assertEqual(detected["moves"]["median"], 0)
        self.assertAlmostEqual(detected["bias"]["mean"], 4 / 3, delta=0.01)

    def test_a_fit(self):
        self.write("star.csv", "from,to\n" + "".join(f"u1,u{k}\n" for k in range(2, 6)))
        self.write("u.csv", "id\nu1\nu2\nu3\nu4\nu5\n")
        self.output(
            "simulate --units u.csv --true-graph star.csv --steps 300 --fix lambda=0.4 "
            "--fix migration=0.5 --fix changepoints=none --fix gamma=0.5,0,0 --out c.csv"
        )
        self.fit("")
        self.assertTrue(self.output("intervene r.h5").startswith("This fit's edges may be shared"))
        found = self.json("intervene r.h5")
        growth = found["growth_rate"]
        self.assertTrue(growth["low"] < growth["median"] < growth["high"])
        self.assertAlmostEqual(growth["median"], 0.8, delta=growth["high"] - growth["low"])
        self.assertAlmostEqual(
            growth["median"], self.json("matrix r.h5")["growth_rate"], delta=0.02
        )
        self.assertEqual(found["close"]["best"][0]["id"], "u1")
        self.assertEqual(found["testing"]["places"][0]["id"], "u1")
        self.assertEqual(self.json("intervene r.h5 --time 7")["time"], "7")
        self.refused("intervene r.h5 --time 0", "those run from 1 to 300")
        for options in ("--graph star.csv", "--shocks"):
            self.fit(options)
            text = self.output("intervene r.h5")
            self.assertNotIn("shared shocks", text)
            self.assertRegex(text, r"best, in order.*\n +u1 ")

    def test_bad_input(self):
        self.write("lion.csv", LIONFISH)
        for options, cause in [
            ("", "needs a fit, a graph or a matrix"),
            ("lion.csv --rates egg:adult", "egg"),
            ("lion.csv --rates adult", "FROM:TO"),
            ("lion.csv --tests 5", "needs --prevalence"),
            ("lion.csv --initial 1,2", "2 numbers for 3 places"),
            ("lion.csv --edge-rate 2", "is for a graph"),
            ("--prevalence 0.1,5", "5 is not from 0 to 1"),
        ]:
            self.refused(f"intervene {options}", cause)
