"""The source tree: the two builds agree, dependencies point one way, and samples are current."""

import re
import runpy
import textwrap
import unittest

from support import ROOT

# In the manual: a comment with a source and a marker, and then the code that stands there.
SAMPLE = re.compile(r"^\.\. sample (\S+) (\[\w+\])\n\n"
                    r"\.\. code-block:: cpp\n\n((?:   .*\n|\n)+)", re.M)


def cmake_words(path, start):
    return re.search(re.escape(start) + r"([^)]*)\)", (ROOT / path).read_text()).group(1).split()


class TreeTest(unittest.TestCase):
    def test_waf_and_cmake_build_the_same(self):
        waf = runpy.run_path(str(ROOT / "wscript"))
        programs = runpy.run_path(str(ROOT / "helper/study/wscript"))
        self.assertEqual(cmake_words("CMakeLists.txt", "set(eqpo_libraries"),
                         ["${lib%s}" % name for name in waf["MODULES"]])
        self.assertEqual(cmake_words("CMakeLists.txt", "set(eqpo_program_libraries"),
                         ["${lib%s}" % name for name in programs["MODULES"]])
        readers = re.findall(r'eqpo_find_reader\((\S+) (\S+) "(.*)"\)',
                             (ROOT / "utils/cmake/study-libraries.cmake").read_text())
        self.assertEqual(readers, programs["LIBRARIES"])
        for package, _, _ in readers:
            self.assertIn(package, (ROOT / "utils/install-packages").read_text())
        self.assertEqual(cmake_words("CMakeLists.txt", "GLOB_RECURSE eqpo_sources")[3:],
                         [pattern.replace("**/", "") for pattern in waf["SOURCES"]])

    def test_installed_headers_and_examples_need_only_installed_headers(self):
        lines = (ROOT / "public-headers.txt").read_text().splitlines()
        public = [ROOT / line for line in lines[1:]]
        # ns-3 adds one that includes all others, for the module and for the study library.
        self.assertLessEqual(len(public) + 2, 30)
        names = {path.name for path in public} | {"eqpo-module.h"}
        for path in [*public, *ROOT.glob("examples/*.cc")]:
            for folder, name in re.findall(r'#include "(.*?)(eqpo-.*)"', path.read_text()):
                self.assertIn(name, names, path)
                self.assertIn(folder, ("", "ns3/"), path)

    def test_the_manuals_samples_equal_their_sources(self):
        count = 0
        for page in ROOT.glob("doc/*.rst"):
            text = page.read_text()
            samples = SAMPLE.findall(text)
            self.assertEqual(len(samples), text.count(".. sample "), page)
            # Only Sphinx would show such a sample.
            self.assertNotIn(".. literalinclude::", text, page)
            for source, marker, block in samples:
                with self.subTest(page=page.name, source=source, marker=marker):
                    code = re.search(rf"// {re.escape(marker)}\n(.*?) *// \[end\]",
                                     (ROOT / source).read_text(), re.S)
                    self.assertIsNotNone(code)
                    self.assertEqual(textwrap.dedent(block).strip(),
                                     textwrap.dedent(code.group(1)).strip())
            count += len(samples)
        self.assertGreater(count, 0)

    def test_the_citation_names_this_version(self):
        header = (ROOT / "model/eqpo-version.h").read_text()
        version = re.search(r'VERSION = "(.*)"', header).group(1)
        self.assertIn(f"\nversion: {version}\n", (ROOT / "CITATION.cff").read_text())

    def test_no_layer_includes_a_higher_one(self):
        layers = ["model/circuit", "model/optimizer", "model", "model/link",
                  *("model/protocol/" + part for part in
                    ("base", "link", "distance-vector", "flow-routes", "head", "forwarder")),
                  "model/protocol",
                  "helper", *("helper/study/" + part for part in
                              ("input", "program", "scenario", "report", "campaign", "tools"))]
        parents = ("model", "model/protocol", "helper")
        files = [list((ROOT / layer).glob("*.[hc]*" if layer in parents else "**/*.[hc]*"))
                 for layer in layers]
        files = [[path for path in paths if path.suffix in (".h", ".cc")] for paths in files]
        levels = {path.name: level for level, paths in enumerate(files) for path in paths}
        # Routes and their costs are the words of both the circuit and the optimisers.
        levels["eqpo-route.h"] = 0
        for level, paths in enumerate(files):
            for path in paths:
                self.assertTrue(path.name.startswith("eqpo-"), path)
                for name in re.findall(r'#include "(?:.*/)?(.*)"', path.read_text()):
                    # ns-3's own headers rank above the optimiser, which is free of them.
                    self.assertLessEqual(levels.get(name, 2), level, (path, name))


if __name__ == "__main__":
    unittest.main()
