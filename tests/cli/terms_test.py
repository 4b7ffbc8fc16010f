"""The history, the calendar, offsets and given weights, as a user meets them."""

import csv
import datetime
import io
import math
import random
import shutil
import statistics
import subprocess
import unittest
from pathlib import Path

from program import TOP, ProgramTest

HUNGARY = TOP / "data/hungary"
SHORT = "--chains 1 --threads 1 --warmup 40 --draws 40"


class TermsTest(ProgramTest):
    def write(self, name: str, *lines: str) -> None:
        (self.folder / name).write_text("\n".join(lines) + "\n")

    def table(self, line: str) -> list[dict[str, str]]:
        return list(csv.DictReader(io.StringIO(self.output(line))))

    def quantiles(self, line: str, level: str) -> list[float]:
        rows = self.table(f"forecast {line}")
        wanted = ("total", level)
        return [float(r["value"]) for r in rows if (r["location"], r["output_type_id"]) == wanted]

    def test_terms_agree_with_hhh4_within_a_standard_error(self) -> None:
        if not shutil.which("Rscript"):
            self.skipTest("R is not installed")
        script = Path(__file__).with_name("hhh4_terms.R")
        done = subprocess.run(
            ["Rscript", script], cwd=self.folder, capture_output=True, text=True, check=False
        )
        if "there is no package" in done.stderr:
            self.skipTest("R's surveillance is not installed")
        self.assertEqual(done.returncode, 0, done.stderr)
        flows = "measles.csv --offsets offsets.csv --graph flows.csv --weights"
        for name, options in {
            "given": f"{flows} given",
            "shares": f"{flows} shares",
            "covariates": "measles.csv --graph none --covariates susceptible.csv"
            " --epidemic-covariates log(susceptible)",
            # hhh4 does not pool the units' overdispersions.
            "dispersions": "flu.csv --graph none --unit-overdispersion --fix overdispersion=1"
            " --fix dispersion_sd=5",
        }.items():
            model = "--family negbin --period 52 --fix changepoints=none"
            length = "--chains 1 --warmup 100 --draws 600"
            self.output(f"fit --counts {options} {model} {length} --out {name}.h5")
            draws = self.table(f"export {name}.h5 --what draws --all")
            for row in csv.DictReader((self.folder / f"{name}-hhh4.csv").read_text().splitlines()):
                ours = statistics.median(float(d[row[""].removeprefix("log ")]) for d in draws)
                ours = math.log(ours) if row[""].startswith("log ") else ours
                gap = (ours - float(row["estimate"])) / float(row["se"])
                print(f"{name}, {row['']}: {gap:+.2f} standard errors")
                self.assertLess(abs(gap), 1, f"{name}, {row['']}")

    def test_the_forecast_model_beats_the_endemic_epidemic_one_and_stays_in_range(self) -> None:
        data = f"--counts {HUNGARY}/chickenpox.csv --units {HUNGARY}/counties.csv"
        data += f" --graph {HUNGARY}/borders.csv --holdout 52 {SHORT}"
        for name in ("forecast", "endemic-epidemic"):
            self.output(f"fit {data} --config {name} --out {name}.h5")
        new, old = (self.summary(f"{name}.h5") for name in ("forecast", "endemic-epidemic"))
        self.assertLess(new["holdout"]["log_score"], old["holdout"]["log_score"] - 0.1)
        # The largest weekly total in the data is 2,646.
        self.assertLess(max(self.quantiles("forecast.h5 --horizon 26", "0.95")), 5000)
        self.output("report forecast.h5 --out page.html")
        self.output("compare forecast.h5 endemic-epidemic.h5")
        for command in ("intervene", "matrix"):
            self.assertIn("--history", self.refusal(f"{command} forecast.h5"))

    def test_commands_written_for_the_earlier_forecast_model_still_get_it(self) -> None:
        data = f"--counts {HUNGARY}/chickenpox.csv --units {HUNGARY}/counties.csv"
        data += f" --graph {HUNGARY}/borders.csv --chains 2 --warmup 20"
        self.output(f"fit {data} --draws 20 --config forecast --lags 3 --out lags.h5")
        self.assertIn("lag_decay", self.summary("lags.h5")["parameters"])
        self.output(f"fit {data} --draws 20 --config endemic-epidemic --out old.h5")
        self.output(f"fit {data} --draws 25 --config forecast --out old.h5 --resume")
        draws = self.output("export old.h5 --what draws")
        self.assertEqual(len(draws.splitlines()), 1 + 2 * 25)

    def test_a_network_fit_without_scaled_shocks_goes_on_without_them(self) -> None:
        fit = f"fit --counts {HUNGARY}/chickenpox.csv --units {HUNGARY}/counties.csv"
        fit += f" --borders {HUNGARY}/borders.csv --config network --chains 1 --warmup 5"
        self.output(f"{fit} --draws 4 --size-scaling=false --incidence-scaling=false --out old.h5")
        self.output(f"{fit} --draws 6 --out old.h5 --resume")
        self.output(f"{fit} --draws 4 --out next.h5 --start-from old.h5")
        self.output(f"{fit} --draws 4 --out new.h5 --resume")
        self.output(f"{fit} --draws 6 --out new.h5 --resume")
        for name, scaled in (("old", False), ("next", False), ("new", True)):
            for power in ("shock_power", "incidence_power"):
                self.assertEqual(power in self.summary(f"{name}.h5")["parameters"], scaled)
        for option in ("size-scaling", "incidence-scaling"):
            self.assertIn(option, self.refusal(f"{fit} --{option} --out old.h5 --resume"))
        self.assertIn("by the counts", self.refusal("simulate --incidence-scaling --out sim.csv"))

    def test_a_network_fit_has_unit_overdispersions_where_it_can_learn_them(self) -> None:
        def dispersed(name: str, options: str) -> bool:
            self.output(f"fit --config network --chains 1 --warmup 5 --out {name} {options}")
            return "dispersion_sd" in self.summary(name)["parameters"]

        rows = ["t,a,b,c"] + [f"{t},{int(t % 4 == 0)},{int(t % 3 == 0)},0" for t in range(40)]
        self.write("rare.csv", "\n".join(rows))
        self.write("more.csv", "\n".join([*rows, "40,3,4,2"]))
        self.write("units.csv", "id,population,x,y\na,10,0,0\nb,20,1,0\nc,40,0,2")
        rare, more = (
            f"--counts {name}.csv --units units.csv --draws 4" for name in ("rare", "more")
        )
        self.assertFalse(dispersed("rare.h5", rare))
        self.assertTrue(dispersed("more.h5", more))
        self.assertTrue(dispersed("grown.h5", f"{more} --start-from rare.h5"))
        self.assertTrue(dispersed("more.h5", f"{more} --resume"))
        for option in (
            "--family poisson",
            "--fix overdispersion=0.1",
            "--unit-overdispersion=false",
        ):
            self.assertFalse(dispersed("other.h5", f"{more} --force {option}"), option)
        self.assertFalse(dispersed("old.h5", f"{more} --auto-unit-overdispersion=false"))
        self.assertFalse(dispersed("old.h5", f"{more} --resume"))
        self.assertFalse(dispersed("next.h5", f"{more} --start-from old.h5"))
        refusal = self.refusal("simulate --family negbin --auto-unit-overdispersion --out sim.csv")
        self.assertIn("goes by the counts", refusal)

    def test_the_network_model_learns_lambdas_prior_unless_told_or_resumed_without(self) -> None:
        def learned(name: str, options: str = "") -> bool:
            files = "--counts counts.csv --units units.csv --chains 1 --warmup 5 --draws 4"
            self.output(f"fit --config network {files} --out {name} {options}")
            return "lambda_mean" in self.summary(name)["parameters"]

        self.write("counts.csv", "t,a,b,c\n" + "".join(f"{t},{t % 4},1,2\n" for t in range(40)))
        self.write("units.csv", "id,population,x,y\na,10,0,0\nb,20,1,0\nc,40,0,2")
        self.assertTrue(learned("new.h5"))
        self.assertTrue(learned("new.h5", "--resume"))
        self.assertTrue(learned("new.h5", "--force --prior lambda_mean=2,8"))
        for option in (
            "--prior lambda=2,8",
            "--fix lambda=0.1",
            "--hierarchical-lambda=false",
            "--hierarchical-lambda-mean=false",
        ):
            self.assertFalse(learned("old.h5", f"--force {option}"), option)
        self.assertFalse(learned("old.h5", "--resume"))
        self.assertFalse(learned("next.h5", "--start-from old.h5"))

    def test_the_network_model_learns_how_often_lambda_changes_unless_told_or_resumed(self) -> None:
        def learned(name: str, options: str = "") -> bool:
            files = "--counts counts.csv --units units.csv --chains 1 --warmup 5 --draws 300"
            self.output(f"fit --config network {files} --prior-only --out {name} {options}")
            # With a mean of 2, the Poisson prior has an sd of 1.4, and the geometric one of 2.4.
            return bool(self.summary(name)["parameters"]["n_changepoints"]["sd"] > 1.75)

        self.write("counts.csv", "t,a,b,c\n" + "".join(f"{t},{t % 4},1,2\n" for t in range(40)))
        self.write("units.csv", "id,population,x,y\na,10,0,0\nb,20,1,0\nc,40,0,2")
        self.assertTrue(learned("new.h5"))
        self.assertFalse(learned("old.h5", "--prior changepoints=2"))
        self.assertFalse(learned("old.h5", "--force --hierarchical-changepoints=false"))
        self.assertFalse(learned("old.h5", "--resume"))
        self.assertFalse(learned("next.h5", "--start-from old.h5"))

    def test_a_daily_forecast_knows_weekends_and_holidays_despite_gaps(self) -> None:
        chance = random.Random(1)
        days = [datetime.date(2022, 1, 3) + datetime.timedelta(k) for k in range(147)]
        holidays = [days[k] for k in (10, 30, 57, 79, 101, 120, 142)]

        def count(day: datetime.date, unit: int) -> str:
            rate = (0.1 if day.weekday() == 6 else 0.4) * (0.3 if day in holidays else 1)
            gap = day == days[50] or (unit == 0 and day >= days[125])
            return "NA" if gap else str(sum(chance.random() < rate / 4 for _ in range(400)))

        rows = [",".join([str(day), *(count(day, unit) for unit in range(3))]) for day in days]
        self.write("days.csv", "date,a,b,c", *rows[:140])
        self.write("free.csv", *map(str, holidays))
        self.output(
            f"fit --counts days.csv --holidays free.csv --config forecast {SHORT} --out d.h5"
        )
        medians = self.quantiles("d.h5 --horizon 7", "0.5")
        for median, expected in zip(medians, (120, 120, 36, 120, 120, 120, 30), strict=True):
            self.assertAlmostEqual(math.log(median / expected), 0, delta=0.4)

    def test_short_monthly_series_and_next_month(self) -> None:
        rows = [f"{2020 + k // 12}-{k % 12 + 1:02},{20 + k * 7 % 11},0" for k in range(19)]
        self.write("old.csv", "month,a,b", *rows[:-1])
        self.write("new.csv", "month,a,b", *rows)
        self.write("one.csv", "month,cases", *(row.removesuffix(",0") for row in rows))
        self.output(f"fit --counts one.csv --config forecast {SHORT} --out one.h5")
        self.output(f"fit --counts old.csv --config forecast {SHORT} --out old.h5")
        self.output(
            "fit --counts new.csv --config forecast --start-from old.h5 --draws 40 --out new.h5"
        )
        for name in ("one", "new"):
            for median in self.quantiles(f"{name}.h5 --horizon 3", "0.5"):
                self.assertTrue(12 < median < 50, (name, median))

    def test_refusals_name_their_cause(self) -> None:
        self.write("c.csv", "week,a,b", "2020-W01,1,2", "2020-W02,3,4", "2020-W03,5,6")
        self.write("zero.csv", "week,a,b", "2020-W01,1,2", "2020-W02,3,0", "2020-W03,5,6")
        self.write("plain.csv", "from,to", "a,b")
        self.write("twice.csv", "from,to,n", "a,b,1", "a,b,2")
        self.write("negative.csv", "from,to,n", "a,b,-1")
        self.write("weeks.csv", "week", "2020-W02")
        for options, cause in {
            "--offsets zero.csv": "'b' at the time 2020-W02 is 0",
            "--covariates zero.csv --epidemic-covariates log(zero)": "not above 0 for b",
            "--epidemic-covariates rain": "column 'rain'",
            "--weights given": "needs --graph FILE",
            "--weights given --graph none": "needs --graph FILE",
            "--serial-interval 1,2 --lag-shape power": "no effect",
            "--weights given --graph plain.csv": "no column of weights",
            "--weights shares --graph twice.csv": "given twice",
            "--weights given --graph negative.csv": "negative",
            "--weekday-effects": "a row for each day",
            "--holidays weeks.csv": "must be dates",
            "--serial-interval 1,x": "'x' is not a number",
            "--serial-interval 0,0": "a sum above 0",
            "--serial-interval 1,2 --lags 3": "Add --lags 2",
            "--unit-overdispersion": "--family negbin",
            "--shocks --calendar-effects": "cannot go with --shocks",
            "--history --shocks": "--config endemic-epidemic",
            "--config forecast --history --lags 2": "--config endemic-epidemic",
        }.items():
            self.assertIn(cause, self.refusal(f"fit --counts c.csv {options} --out no.h5"), options)


if __name__ == "__main__":
    unittest.main()
