#!/usr/bin/env python3
"""Measures and draws the figures of doc/circuit.rst, and prints their numbers. It needs gnuplot,
and the programs that utils/build makes."""

import argparse
import csv
import pathlib
import statistics
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

ROOT = pathlib.Path(__file__).resolve().parents[1]
COLOURS = ("#0072b2", "#d55e00", "#009e73")

Row = dict[str, str]
# An x, and a mean with the ends of its margin.
Point = tuple[float, float, float, float]


@dataclass
class Panel:
    x_label: str
    y_label: str
    setup: str
    lines: dict[str, list[Point]]


@dataclass
class Programs:
    folder: pathlib.Path
    results: pathlib.Path
    engine: Sequence[str]
    done: set[pathlib.Path] = field(default_factory=set)

    def run(self, table: str, program: str, *options: str) -> list[Row]:
        output = self.results / "".join((program, *options)).replace(":", "")[-200:]
        if output not in self.done:
            subprocess.run([self.folder / program, *options, f"--output={output}", *self.engine],
                           check=True, stdout=subprocess.DEVNULL)
            self.done.add(output)
        with open(output / table, newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def paper(self, table: str, *options: str) -> list[Row]:
        return self.run(table, "eqpo-paper", "--algorithms=bta-eqpo", "--backtrace=2",
                        "--dominance=standard", "--curve-runs=0", "--figures=no", *options)


def point(x: float, row: Row, measure: str) -> Point:
    mean, margin = float(row[measure]), float(row[measure + "_margin"])
    return x, mean, mean - margin, mean + margin


def dashed(y: float, colour: str) -> str:
    return (f"set arrow from graph 0, first {y} to graph 1, first {y} nohead dashtype 2 "
            f"linecolor '{colour}'")


def completion(programs: Programs) -> list[Panel]:
    def lines(option: str, values: Sequence[float], measure: str) -> dict[str, list[Point]]:
        found: dict[str, list[Point]] = {}
        for value in values:
            for row in programs.paper("accuracy.csv", "--nodes=9,20", "--runs=200",
                                      f"--{option}={value}"):
                found.setdefault(row["nodes"] + " nodes", []).append(point(value, row, measure))
        return found

    levels = "set yrange [0:1.02]; set key bottom right"
    for row, colour in zip(programs.paper("accuracy.csv", "--nodes=9,20", "--runs=200"), COLOURS):
        print("formula at", row["nodes"], "nodes:", row["completion"], row["false_share"])
        levels += "; " + dashed(float(row["completion"]), colour)
    for error in (0, 1e-8, 1e-7, 1e-6):
        row, = programs.paper("accuracy.csv", "--nodes=50", "--runs=20", f"--gate-error={error}")
        print(f"completion at 50 nodes and a gate error of {error}:", row["completion"])
    errors = [10.0 ** power for power in range(-8, -1)]
    logarithmic = "; set logscale x; set format x '10^{%T}'; set xtics 100; unset mxtics"
    logarithmic += "; set xrange [5e-9:2e-2]"
    return [Panel("bits", "completion", levels + "; set xrange [0:21]; set xtics 4",
                  lines("bits", (2, 4, 6, 8, 10, 12, 16, 20), "completion")),
            Panel("gate error", "completion", levels + logarithmic + "; unset key",
                  lines("gate-error", errors, "completion")),
            Panel("gate error", "false share", "set yrange [0:*]; unset key" + logarithmic,
                  lines("gate-error", errors, "false_share"))]


def size(programs: Programs) -> list[Panel]:
    rows = {oracle: programs.paper("circuits.csv", "--nodes=5,9,14,20,35,50,100", "--runs=20",
                                   "--oracle=" + oracle) for oracle in ("trellis", "lookup")}
    nodes = "set key top left; set logscale x; set xtics (5, 9, 20, 50, 100); set xrange [4:120]; "
    logarithmic = nodes + "set logscale y; set format y '10^{%T}'"
    return [Panel("nodes", label, setup,
                  {oracle: [point(float(row["nodes"]), row, measure) for row in table]
                   for oracle, table in rows.items()})
            for measure, label, setup in (("qubits", "qubits", nodes + "set yrange [0:*]"),
                                          ("toffolis", "Toffolis for a front", logarithmic))]


def packets(programs: Programs) -> list[Panel]:
    runs, student_t = 10, 2.262

    def study(table: str, option: str) -> list[Row]:
        return programs.run(table, "eqpo-compare", "--protocols=eqpo", "--class=energy",
                            "--power-control=yes", f"--runs={runs}", "--start=6", "--stop=14",
                            "--drain=0.5", "--ns3::eqpo::RoutingProtocol::" + option)

    def in_time(x: float, option: str) -> Point:
        row, = (row for row in study("summary.csv", option) if row["metric"] == "in_time_percent")
        return x, float(row["mean"]), float(row["low"]), float(row["high"])

    def joules(option: str) -> list[float]:
        return [float(row["tx_energy_j"]) for row in study("runs.csv", option)]

    def on_front(option: str) -> list[float]:
        return [100 * int(row["on_front"]) / int(row["offered"])
                for row in study("runs.csv", option)]

    def mean_of(x: float, values: Sequence[float]) -> Point:
        mean, margin = statistics.mean(values), student_t * statistics.stdev(values) / runs ** 0.5
        return x, mean, mean - margin, mean + margin

    exact = "Optimizer=exact"
    options = {ns * 1e-9: f"ToffoliTime={ns}ns" for ns in (1, 100, 1000, 10000, 170000)}
    exact_joules = joules(exact)
    setup = ("unset key; set logscale x; set format x '10^{%T}'; set xtics 100; unset mxtics; "
             "set xrange [5e-10:1e-3]; set tmargin 2")
    for seconds, name in ((10e-6, "10 µs"), (170e-6, "170 µs")):
        setup += (f"; set arrow from {seconds}, graph 0 to {seconds}, graph 1 nohead linecolor "
                  f"'{COLOURS[1]}'; set label '{name}' at {seconds}, graph 1.06 center font ',10' "
                  f"textcolor '{COLOURS[1]}'")

    def panel(label: str, span: str, level: float, points: list[Point]) -> Panel:
        print(f"{label}, the dashed line: {level:.4g}")
        return Panel("time of a Toffoli (s)", label,
                     f"{setup}; set yrange [{span}]; {dashed(level, 'black')}",
                     {"bta-eqpo": points})

    return [panel("in time (%)", "0:102", in_time(0, exact)[1],
                  [in_time(x, option) for x, option in options.items()]),
            panel("joules, over those with exact", "0:*", 1,
                  [mean_of(x, [a / b for a, b in zip(joules(option), exact_joules)])
                   for x, option in options.items()]),
            panel("on a front (%)", "0:102", statistics.mean(on_front(exact)),
                  [mean_of(x, on_front(option)) for x, option in options.items()])]


FIGURES: dict[str, Callable[[Programs], list[Panel]]] = {
    "completion": completion, "size": size, "packets": packets}


def draw(panels: Sequence[Panel], file: pathlib.Path) -> None:
    script = ["set encoding utf8",
              "set terminal svg size 900,330 font 'sans,13' background 'white' dynamic",
              f"set multiplot layout 1,{len(panels)}"]
    for panel in panels:
        script += ["reset; set grid linecolor '#dddddd' dashtype solid; set tics nomirror",
                   f"set border 3; set xlabel '{panel.x_label}'; set ylabel '{panel.y_label}'",
                   panel.setup,
                   "plot " + ", ".join(f"'-' with yerrorlines title '{title}' pointtype {5 + 2 * i}"
                                       f" pointsize 0.5 linewidth 1.5 linecolor '{COLOURS[i]}'"
                                       for i, title in enumerate(panel.lines))]
        for title, points in panel.lines.items():
            script += [" ".join(map(str, numbers)) for numbers in points] + ["e"]
            print(f"{panel.y_label} against {panel.x_label}, {title}:",
                  ", ".join(f"{x:g}: {mean:.4g} [{low:.4g}, {high:.4g}]"
                            for x, mean, low, high in points))
    commands = "\n".join([*script, "unset multiplot\n"]).encode()
    file.write_bytes(subprocess.run(["gnuplot"], check=True, stdout=subprocess.PIPE,
                                    input=commands).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--figure", action="append", choices=FIGURES, help="all by default")
    parser.add_argument("--programs", type=pathlib.Path, default=ROOT / "build/bin")
    parser.add_argument("--results", type=pathlib.Path, default=ROOT / "results/circuit-figures")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--engine", default="local")
    parser.add_argument("--slurm-options")
    options = parser.parse_args()
    engine = [f"--jobs={options.jobs}", f"--engine={options.engine}"]
    if options.slurm_options:
        engine.append(f"--slurm-options={options.slurm_options}")
    programs = Programs(options.programs, options.results, engine)
    for name in options.figure or FIGURES:
        draw(FIGURES[name](programs), ROOT / f"doc/figures/circuit-{name}.svg")


if __name__ == "__main__":
    main()
