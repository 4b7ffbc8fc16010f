"""What the tests of this folder share."""

import csv
import io
import json
from pathlib import Path

from program import ProgramTest

REFERENCE = json.loads((Path(__file__).parent / "reference.json").read_text(encoding="utf-8"))


class MethodTest(ProgramTest):
    def write(self, name, content):
        (self.folder / name).write_text(content, encoding="utf-8")

    def write_rows(self, name, rows):
        with (self.folder / name).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)

    def read_rows(self, name):
        return list(csv.DictReader((self.folder / name).read_text(encoding="utf-8").splitlines()))

    def json(self, line):
        return json.loads(self.output(line + " --json"))

    def rows(self, line):
        return list(csv.DictReader(io.StringIO(self.output(line))))

    def refused(self, line, cause):
        self.assertIn(cause, self.refusal(line))

    def fit(self, options):
        """A short fit of c.csv, into r.h5."""
        self.output(
            "fit --counts c.csv --fix changepoints=none --warmup 150 --draws 100 --chains 2 "
            f"--out r.h5 --force --quiet {options}"
        )
