"""The list of what is regenerated, which the modules named after the pages fill."""

import math
import pathlib
from dataclasses import dataclass
from typing import Callable, Iterable, List, Optional, Sequence

from .lab import Lab, Row, number

MakeRows = Callable[[Lab], Iterable[Sequence[str]]]
MakeFigure = Callable[[Lab], pathlib.Path]


@dataclass
class Recipe:
    name: str
    page: str
    # A table's is a part of its caption or header, a figure's the name of its file.
    mark: str
    rows: Optional[MakeRows] = None
    figure: Optional[MakeFigure] = None


RECIPES: List[Recipe] = []


def table(page: str, mark: str) -> Callable[[MakeRows], MakeRows]:
    def register(make: MakeRows) -> MakeRows:
        RECIPES.append(Recipe(make.__name__, page, mark, rows=make))
        return make
    return register


def figure(page: str, file: str) -> Callable[[MakeFigure], MakeFigure]:
    def register(make: MakeFigure) -> MakeFigure:
        RECIPES.append(Recipe(make.__name__, page, file, figure=make))
        return make
    return register


def fixed(value: float, decimals: int = 0, sign: str = "") -> str:
    return f"{value:{sign},.{decimals}f}".replace("-", "−") if math.isfinite(value) else "–"


def rounded(value: float, digits: int = 2) -> str:
    """Gives so many significant digits, and all of the whole number."""
    size = math.floor(math.log10(abs(value))) if math.isfinite(value) and value else digits
    return fixed(value, max(0, digits - 1 - size))


def over(above: float, below: float) -> float:
    return above / below if below else math.nan


def percent(rows: List[Row], above: str, below: str) -> float:
    return 100 * over(*(sum(number(row[name]) for row in rows) for name in (above, below)))
