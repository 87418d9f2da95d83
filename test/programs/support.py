"""What the tests of the programs share. EQPO_BIN names the folder with the programs."""

import csv
import os
import pathlib
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
DATA = ROOT / "test" / "data"
BIN = pathlib.Path(os.environ.get("EQPO_BIN", ROOT / "build" / "bin"))
SHORT = ["--nodes=5", "--start=6", "--stop=8", "--drain=1"]


def read_rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


class ProgramTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = pathlib.Path(folder.name)

    def call(self, program, *options, succeeds=True, **environment):
        done = subprocess.run([BIN / program, *options], cwd=self.folder, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=1200,
                              env={**os.environ, **environment})
        self.assertEqual(done.returncode, 0 if succeeds else 1, (options, done.stderr))
        return done

    def refused(self, program, options, message):
        self.assertIn(message, self.call(program, *options, succeeds=False).stderr)

    def bytes_of(self, name):
        return (self.folder / name).read_bytes()
