"""Measures the manual's tables and figures again, and writes them into its pages.

Repeat the command to resume. The sentences around a table are not rewritten.
"""

import argparse
import importlib
import os
import pathlib
import sys
from typing import List

from .lab import Lab
from .pages import ROOT, ManualError, Page
from .recipes import RECIPES, Recipe

PAGES = ["guarantees", "results", "power", "validation", "fairness", "circuit", "external",
         "batteries"]


def unclaimed() -> List[str]:
    """Gives the figures, and the tables with numbers, that no recipe makes."""
    found = []
    for path in [ROOT / "README.md", *sorted(ROOT.glob("doc/*.rst"))]:
        page = Page(str(path.relative_to(ROOT)))
        marks = [recipe.mark for recipe in RECIPES if recipe.page == page.name]
        found += [f"{page.name}: {name}" for name in page.figures() if name not in marks]
        found += [f"{page.name}: {' '.join(table[1].split())[:90]}" for table in page.tables()
                  if not any(mark in table[1] for mark in marks) and
                  any(letter.isdigit() for letter in table[2])]
    return found


def regenerate(recipe: Recipe, lab: Lab) -> None:
    if recipe.figure:
        made = recipe.figure(lab)
        print(made)
        if not lab.trial:
            (ROOT / "doc/figures" / recipe.mark).write_bytes(made.read_bytes())
    if recipe.rows:
        lab.page.table(recipe.mark)
        rows = list(recipe.rows(lab))
        print(lab.page.lines(rows), flush=True)
        if not lab.trial:
            lab.page.replace(recipe.mark, rows)


def main() -> int:
    for name in PAGES:
        importlib.import_module("." + name, __package__)
    parser = argparse.ArgumentParser(prog="utils/regenerate", description=__doc__)
    parser.add_argument("names", nargs="*", help="recipes or pages; by default all")
    parser.add_argument("--list", action="store_true", help="show the recipes, and what has none")
    parser.add_argument("--trial", action="store_true", help="run tiny studies, and write no page")
    parser.add_argument("--keep-baselines", action="store_true",
                        help="in the long tables, measure only this module's protocol")
    parser.add_argument("--build", type=pathlib.Path, default=ROOT / "build")
    parser.add_argument("--folder", type=pathlib.Path, default=ROOT / "results/manual",
                        help="for the result folders")
    passed = ("engine", "jobs", "slurm-options")
    for name in passed:
        parser.add_argument("--" + name, dest=name, help="as for eqpo-compare")
    given = parser.parse_args()
    if given.list:
        print(*(f"{recipe.name:20} {recipe.page}" for recipe in RECIPES), sep="\n")
        print("\nWithout a recipe:", *unclaimed(), sep="\n")
        return 0
    names = {name: recipe for recipe in RECIPES for name in (recipe.name, recipe.page)}
    if unknown := [name for name in given.names if name not in names]:
        parser.error(f"there is no recipe or page {unknown[0]}; see --list")
    options = [f"--{name}={vars(given)[name]}" for name in passed if vars(given)[name]]
    failed = []
    for recipe in RECIPES:
        if not given.names or {recipe.name, recipe.page} & set(given.names):
            try:
                regenerate(recipe, Lab(Page(recipe.page), given.build.resolve(),
                                       given.folder.resolve(), options, given.trial,
                                       given.keep_baselines))
            except ManualError as error:
                failed.append(f"{recipe.name}: {error}")
    print(*failed, sep=os.linesep, file=sys.stderr)
    return 1 if failed else 0


try:
    sys.exit(main())
except KeyboardInterrupt:
    sys.exit("Interrupted. Repeat the command to resume.")
