"""The Python package, beside the program that $EPIWEAVE names or the PATH has."""

import gc
import io
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, redirect_stderr
from pathlib import Path

import numpy as np
import pandas as pd

import epiweave

TOP = Path(__file__).resolve().parents[2]
PROGRAM = os.path.abspath(shutil.which(os.environ.get("EPIWEAVE", "epiweave")))
IDS = ["01001", "=b", "c, <d>", "Győr"]
SHORT = {"warmup": 20, "draws": 30, "chains": 2, "seed": 5, "quiet": True}
SHORT_WORDS = "--warmup 20 --draws 30 --chains 2 --seed 5 --quiet"
ENDLESS = {"warmup": 5, "draws": 10**6, "chains": 2, "seed": 5, "quiet": True}

WEEKS = pd.Index([f"2020-W{week:02d}" for week in range(1, 41)], name="week")
COUNTS = pd.DataFrame(np.random.default_rng(1).poisson(6.0, (40, 4)), WEEKS, IDS).astype(float)
COUNTS.iloc[4, 1] = np.nan
UNITS = pd.DataFrame({"id": IDS, "population": [1000, 2500, 400, 900]})
BORDERS = pd.DataFrame({"from": IDS[:3], "to": IDS[1:]})


def program(line):
    words = [PROGRAM, *line.split()]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def exported_draws(name):
    table = pd.read_csv(io.StringIO(program(f"export {name} --what draws")), dtype=str)
    return table.map(float).astype({"chain": int, "draw": int}).set_index(["chain", "draw"])


class PackageTest(unittest.TestCase):
    def setUp(self):
        self.enterContext(chdir(self.enterContext(tempfile.TemporaryDirectory())))
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", epiweave.ConvergenceWarning)

    def assert_same(self, left, right):
        pd.testing.assert_frame_equal(left, right, check_exact=True)


class Fitting(PackageTest):
    def test_frames_give_the_draws_of_the_command_line(self):
        COUNTS.to_csv("c.csv", na_rep="NA")
        UNITS.to_csv("u.csv", index=False)
        BORDERS.to_csv("b.csv", index=False)
        program(
            "fit --counts c.csv --units u.csv --borders b.csv --config network --out a.h5 "
            "--prior gamma=0,2.5 --fix changepoints=none --edge-covariates border,population "
            f"--trend {SHORT_WORDS}"
        )
        options = SHORT | {
            "config": "network",
            "prior": {"gamma": (0, 2.5)},
            "fix": {"changepoints": []},
            "edge_covariates": ["border", "population"],
            "trend": True,
        }
        expected = exported_draws("a.h5")
        self.assertEqual(len(expected), 60)
        for tables in (
            {"counts": COUNTS, "units": UNITS, "borders": BORDERS},
            {"counts": Path("c.csv"), "units": "u.csv", "borders": "b.csv"},
        ):
            self.assert_same(epiweave.fit(**tables, **options).draws(), expected)
        self.assert_same(epiweave.open("a.h5").draws(), expected)

    def test_every_form_of_counts_reads_alike(self):
        def read(counts):
            with redirect_stderr(io.StringIO()):
                text = epiweave.inspect(counts, units=UNITS.set_index("id"), csv=True)
            return pd.read_csv(io.StringIO(text), index_col=0).to_numpy()

        long = COUNTS.reset_index().melt("week", var_name="unit", value_name="count")
        mondays = pd.date_range("2019-12-30", periods=40, freq="7D")
        forms = {
            "times in a column": COUNTS.reset_index(),
            "no times": COUNTS.reset_index(drop=True),
            "nullable": COUNTS.astype("Int64"),
            "dates": COUNTS.set_axis(mondays),
            "weeks": COUNTS.set_axis(mondays.to_period("W")),
            "months": COUNTS.set_axis(pd.period_range("2001-01", periods=40, freq="M")),
            "long and shuffled": long.sample(frac=1, random_state=1),
            "series": long.set_index(["week", "unit"])["count"],
            "two frames": [COUNTS[:10], COUNTS[10:]],
        }
        for name, counts in forms.items():
            with self.subTest(name):
                np.testing.assert_array_equal(read(counts), COUNTS.to_numpy())

    def test_units_may_be_numbers(self):
        counts = pd.DataFrame([[3, 1], [4, 1], [5, 9]], columns=[1001, 1002])
        rows = epiweave.inspect(counts, csv=True).split()
        self.assertEqual([row.split(",", 1)[1] for row in rows], ["1001,1002", "3,1", "4,1", "5,9"])

    def test_a_graph_is_a_list_a_matrix_or_the_borders_of_shapes(self):
        def square(k):
            ring = [[k, 50], [k + 1, 50], [k + 1, 51], [k, 51], [k, 50]]
            geometry = {"type": "Polygon", "coordinates": [ring]}
            return {"type": "Feature", "properties": {"id": IDS[k]}, "geometry": geometry}

        shapes = {"type": "FeatureCollection", "features": [square(k) for k in range(4)]}
        matrix = pd.DataFrame(np.eye(4, k=1) + np.eye(4, k=-1) > 0, IDS, IDS)
        for graph in (BORDERS, matrix, "borders"):
            fit = epiweave.fit(COUNTS, graph=graph, shapes=shapes, **SHORT)
            self.assertEqual(fit.edges()[["from", "to"]].values.tolist(), BORDERS.values.tolist())
        self.assertAlmostEqual(fit.to_networkx().nodes["=b"]["lon"], 1.5)

    def test_errors_name_the_frame_and_its_row(self):
        wrong = COUNTS.copy()
        wrong.iloc[6, 0] = 2.5
        for call in (epiweave.fit, epiweave.inspect):
            with self.assertRaisesRegex(epiweave.Error, "^counts, row 7, column '01001'"):
                call(wrong)
        with self.assertRaisesRegex(epiweave.Error, "no option --famliy.*--family"):
            epiweave.fit(COUNTS, famliy="negbin")
        with self.assertRaisesRegex(epiweave.Error, "absent.h5"):
            epiweave.open("absent.h5")
        with self.assertRaisesRegex(TypeError, "counts cannot be a ndarray"):
            epiweave.fit(COUNTS.to_numpy())

    def test_warnings_point_at_the_caller(self):
        running = COUNTS.fillna(0).cumsum()
        with self.assertWarnsRegex(epiweave.EpiweaveWarning, "--cumulative") as caught:
            epiweave.fit(running, **SHORT)
        self.assertEqual(caught.filename, __file__)
        with self.assertWarns(epiweave.ConvergenceWarning):
            self.assertFalse(epiweave.fit(COUNTS, **SHORT).converged)

    def test_ctrl_c_keeps_the_draws_and_the_fit_goes_on_from_them(self):
        key = threading.Timer(0.01, os.kill, [os.getpid(), signal.SIGINT])

        def press(progress):
            if progress.status.startswith("draw") and key.ident is None:
                key.start()

        self.addCleanup(
            signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler)
        )
        with self.assertRaises(epiweave.Interrupted) as caught:
            epiweave.fit(COUNTS, on_progress=press, **ENDLESS)
        stopped = caught.exception.fit
        self.assertFalse(stopped.finished)
        stopped.save("a.h5")
        length = len(stopped.draws()) // 2 + 5
        resumed = epiweave.fit(out="a.h5", resume=True, draws=length, quiet=True)
        whole = epiweave.fit(COUNTS, **ENDLESS | {"draws": length})
        self.assert_same(resumed.draws(), whole.draws())

    def test_an_exception_in_a_callback_stops_the_fit_and_leaves_a_checkpoint(self):
        with self.assertRaises(ZeroDivisionError):
            epiweave.fit(COUNTS, out="a.h5", on_progress=lambda _: 1 / 0, **ENDLESS)
        self.assertFalse(epiweave.open("a.h5").finished)

    def test_a_fit_starts_from_another_or_from_its_file(self):
        last = epiweave.fit(COUNTS.iloc[:-2], **SHORT)
        last.save("a.h5")
        warm = epiweave.fit(COUNTS, start_from=last, **SHORT).draws()
        self.assert_same(warm, epiweave.fit(COUNTS, start_from="a.h5", **SHORT).draws())
        self.assertFalse(warm.equals(epiweave.fit(COUNTS, **SHORT).draws()))

    def test_threads_take_turns(self):
        def draws(_):
            table = epiweave.fit(COUNTS, **SHORT).draws()
            gc.collect()
            return table

        with ThreadPoolExecutor(3) as pool:
            first, *others = pool.map(draws, range(4))
        for other in others:
            self.assert_same(other, first)


class Results(PackageTest):
    def setUp(self):
        super().setUp()
        self.fit = epiweave.fit(COUNTS, units=UNITS, **SHORT)

    def test_the_summary_is_that_of_the_draws(self):
        summary, draws = self.fit.summary(), self.fit.draws()
        self.assertEqual(list(summary.index), list(draws.columns))
        np.testing.assert_allclose(summary["mean"], draws.mean())
        self.assert_same(self.fit.draws("gamma"), draws.filter(like="gamma["))
        self.assertIn("Verdict", str(self.fit))
        for name in self.fit.tables:
            self.assertGreater(self.fit.table(name).shape[1], 0)

    def test_arviz_gets_the_draws(self):
        migration = self.fit.to_arviz().posterior["migration"]
        self.assertEqual(migration.shape, (2, 30))
        np.testing.assert_array_equal(migration.values.ravel(), self.fit.draws()["migration"])

    def test_ids_stay_text_in_edges_graphs_and_forecasts(self):
        edges, graph = self.fit.edges(), self.fit.to_networkx()
        self.assertEqual(list(graph), IDS)
        self.assertGreater(len(edges), 0)
        self.assertEqual(graph.number_of_edges(), len(edges))
        for source, target, probability in edges.values:
            self.assertEqual(graph.edges[source, target]["probability"], probability)
        top = edges["probability"].max()
        self.assertEqual(self.fit.to_networkx(top).number_of_edges(), len(self.fit.edges(top)))
        self.assertEqual(list(self.fit.table("split")["unit"]), IDS)
        forecast = self.fit.forecast(2)
        self.assertEqual(list(forecast["location"].unique()), [*IDS, "total"])
        hub = pd.read_csv(io.StringIO(epiweave.run("forecast", self.fit, horizon=2)))
        np.testing.assert_array_equal(forecast["value"], hub["value"])

    def test_files_are_overwritten_only_by_force(self):
        self.fit.save("a.h5")
        self.assert_same(exported_draws("a.h5"), self.fit.draws())
        page = self.fit.report("a.html", title="A <b>")
        self.assertEqual(Path("a.html").read_text(), page)
        self.assertIn("A &lt;b&gt;", page)
        for write, name in ((self.fit.save, "a.h5"), (self.fit.report, "a.html")):
            with self.assertRaisesRegex(epiweave.Error, "exists"):
                write(name)
            write(name, force=True)
        with self.assertRaisesRegex(epiweave.Error, "being read"):
            epiweave.open("a.h5").report("a.h5", force=True)

    def test_a_notebook_shows_the_verdict_first(self):
        shown = self.fit._repr_html_()
        self.assertLess(shown.index("Not converged"), shown.index("migration</th>"))
        self.assertNotIn("<d>", shown)

    def test_compare_labels_the_fits(self):
        epiweave.fit(COUNTS, units=UNITS, graph="none", out="b.h5", **SHORT)
        with warnings.catch_warnings(action="ignore"):
            comparison = epiweave.compare(linked=self.fit, apart="b.h5", threshold=0.01)
        self.assertEqual(list(comparison.fits.index), ["linked", "apart"])
        waic = self.fit.details()["information"]["waic"]
        self.assertEqual(comparison.fits.loc["linked", "information.waic"], waic)
        self.assertEqual(list(comparison.edges), ["group", "from", "to", "linked", "apart"])
        self.assertIn("apart", str(comparison))

    def test_trajectories_add_up_to_their_totals(self):
        paths = epiweave.trajectories(self.fit, horizon=2, samples=7)
        wide = paths.pivot(index=["sample", "time"], columns="location", values="value")
        self.assertEqual(wide.shape, (7 * 2, len(IDS) + 1))
        self.assertEqual(list(wide[IDS].sum(axis=1)), list(wide["total"]))

    def test_backtests_are_read_and_compared(self):
        options = {"units": UNITS, "origins": 4, "horizon": 2, **SHORT}
        with warnings.catch_warnings(action="ignore"):
            linked = epiweave.backtest(COUNTS, graph=BORDERS, **options)
            epiweave.backtest(COUNTS, graph="none", out="apart.h5", **options)
            apart = epiweave.Backtest("apart.h5")
            differences = epiweave.compare(linked=linked, apart=apart).differences
        scores = linked.table("scores")
        self.assertEqual(set(scores["location"]), {*IDS, "total"})
        own = scores.query("location != 'total' and horizon == 1")["wis"].mean()
        row = differences.query("scope == 'districts' and horizon == 1 and score == 'wis'").iloc[0]
        self.assertAlmostEqual(row["difference"], apart.table()["wis"][0] - own)
        self.assertIn("PIT histograms", linked.report())
        self.assertIn("of 4 fits converged", str(linked))

    def test_a_temporary_backtest_goes_with_its_object(self):
        with warnings.catch_warnings(action="ignore"):
            backtest = epiweave.backtest(COUNTS, origins=1, **SHORT)
        self.assertTrue((path := backtest.path).exists())
        del backtest
        self.assertFalse(path.exists())


class Installation(PackageTest):
    def test_a_missing_library_is_named(self):
        shutil.copytree(Path(epiweave.__file__).parent, "epiweave")
        (module,) = Path("epiweave").glob("_core*.so")
        module.write_bytes(module.read_bytes().replace(b"libstdc++.so.6", b"libabsent.so.6"))
        result = subprocess.run([sys.executable, "-c", "import epiweave"], capture_output=True)
        self.assertIn(b"cannot load a system library: libabsent.so.6", result.stderr)

    def test_all_versions_agree(self):
        for name in ("r/DESCRIPTION", "CITATION.cff"):
            stated = re.search("^[Vv]ersion: (.*)", (TOP / name).read_text(), re.MULTILINE)
            self.assertEqual(stated[1], epiweave.__version__)


if __name__ == "__main__":
    unittest.main()
