"""The tables of doc/results.rst, and that of the README, which repeats some of their cells."""

import dataclasses
import math
import statistics
from typing import Iterator, List, Tuple

from .lab import Lab, Study, number
from .pages import Page
from .recipes import fixed, over, rounded, table

PAGE = "doc/results.rst"
Rows = Iterator[List[str]]

OWN = ["eqpo", "eqpo-local"]
RIVALS = ["aodv", "olsr", "olsr-quick"]
PAPER = "eqpo-compare --sweep=nodes=9,20 --sweep=link=block,symbol"
CLASSIC = "eqpo-compare --scenario=classic"
UAV = "eqpo-compare --scenario=uav"
SHORT = CLASSIC + " --stop=40"
LOADED = CLASSIC + " --flow-count=20 --stop=40 --sweep=rate=3,6,12,18 --sweep=speed=20,0"
# These are not run without the head.
LARGE = {"classic, 100 nodes": CLASSIC + " --nodes=100 --stop=50",
         "classic, 200 nodes": CLASSIC + " --nodes=200 --stop=50 --runs=3"}
USUAL = {**{f"paper, {nodes} nodes, {link}": PAPER
            for nodes in (9, 20) for link in ("block", "symbol")},
         "classic": CLASSIC, "uav": UAV, "manet": "eqpo-compare --scenario=manet",
         "classic, 30 flows": CLASSIC + " --flow-count=30"}
IN_TIME = "eqpo, eqpo-local, AODV"


def run(lab: Lab, command: str, protocols: List[str], *options: str) -> Study:
    return lab.study(command, aside=["--protocols=" + ",".join(protocols), *options])


def scenario(lab: Lab, name: str, protocols: List[str]) -> Study:
    study = run(lab, {**USUAL, **LARGE}[name], protocols)
    words = name.replace(",", "").split()
    return study.at(sweep_nodes=words[1], sweep_link=words[3]) if words[0] == "paper" else study


def shares(study: Study, protocol: str) -> str:
    in_time, at_all = (fixed(study.mean(protocol, name), 1)
                       for name in ("in_time_percent", "delivered_percent"))
    return in_time if in_time == at_all else f"{in_time} ({at_all})"


@table(PAGE, "On the newest front (%)")
def head(lab: Lab) -> Rows:
    for name in [*USUAL, *LARGE]:
        own = OWN if name in USUAL else OWN[:1]
        study = scenario(lab, name, own)
        missing = ["–"] * (len(OWN) - len(own))
        yield [name, *(fixed(study.ratio(one, "data_frames", "delivered"), 2) for one in own),
               *missing, *(fixed(study.mean(one, "control_bytes") / 1000) for one in own), *missing,
               fixed(100 * study.ratio("eqpo", "on_front", "delivered"), 1),
               fixed(100 * study.ratio("eqpo", "lost_loop", "offered"), 2)]


@table(PAGE, IN_TIME)
def in_time(lab: Lab) -> Rows:
    baselines = [*RIVALS, "ideal"]
    for name in [*USUAL, *LARGE]:
        own = OWN if name in USUAL else OWN[:1]
        study = scenario(lab, name, own)
        cells = [shares(study, protocol) if protocol in own else "–" for protocol in OWN]
        if lab.keep_baselines:
            yield [name, *cells, *lab.page.row(IN_TIME, name)[len(OWN):]]
        else:
            study = scenario(lab, name, baselines)
            yield [name, *cells, *(shares(study, protocol) for protocol in baselines)]


@table(PAGE, "Channel or radio")
def channels(lab: Lab) -> Rows:
    def measure(protocol: str, options: List[str]) -> Tuple[float, float]:
        study = run(lab, SHORT, [protocol], *options)
        return (100 * study.ratio(protocol, "in_time", "offered"),
                study.ratio(protocol, "data_frames", "delivered"))

    for case in ["", "--fading=lognormal:2", "--fading=nakagami:3", "--fading=nakagami:1",
                 "--shadowing=6", "--shadowing=6 --fading=nakagami:3", "SignalStep=1",
                 "SignalError=2", "SignalError=2 SignalStep=1", "SignalBias=3", "ReadsNoise=false",
                 "--scenario=uav --fading=nakagami:3"]:
        name = f"``{case}``" if case else "steady"
        channel = [word for word in case.split() if word[0] == "-"]
        radio = ["--ns3::eqpo::RoutingProtocol::" + word for word in case.split() if word[0] != "-"]
        own = measure("eqpo", channel + radio)
        if lab.keep_baselines:
            kept = lab.page.row("Channel or radio", name)
            ideal = float(kept[1]), float(kept[4])
        else:
            ideal = measure("ideal", channel)
        yield [name, fixed(own[0], 1), fixed(ideal[0], 1), fixed(over(own[0], ideal[0]), 3),
               fixed(own[1], 2), fixed(ideal[1], 2), fixed(over(own[1], ideal[1]), 2)]


@table(PAGE, "Control airtime")
def overhead(lab: Lab) -> Rows:
    def cell(study: Study, protocol: str) -> str:
        return rounded(1000 * study.ratio(protocol, "control_airtime_s", "delivered"), 3)

    own = scenario(lab, "classic", OWN)
    if lab.keep_baselines:
        theirs = lab.page.row("Control airtime", "classic")[-2:]
    else:
        rivals = scenario(lab, "classic", RIVALS[:2])
        theirs = [cell(rivals, protocol) for protocol in RIVALS[:2]]
    scattered = run(lab, CLASSIC, OWN[:1], "--addresses=scattered")
    yield ["classic", cell(own, "eqpo"), cell(scattered, "eqpo"), cell(own, "eqpo-local"), *theirs]


@table(PAGE, "Speed, Rate")
def saturation(lab: Lab) -> Rows:
    def cell(whole: Study, protocol: str, speed: int, rate: int) -> str:
        study = whole.at(sweep_speed=speed, sweep_rate=rate)
        return (f"{fixed(study.mean(protocol, 'goodput_kbps'))} "
                f"({fixed(study.mean(protocol, 'in_time_percent'))})")

    own = run(lab, LOADED, OWN[:1])
    rivals = None if lab.keep_baselines else run(lab, LOADED, RIVALS)
    for speed in (20, 0):
        for rate in (3, 6, 12, 18):
            start = [f"{speed} m/s", str(rate)]
            others = ([cell(rivals, protocol, speed, rate) for protocol in RIVALS] if rivals else
                      lab.page.row("Speed, Rate", *start)[1:-1])
            yield [*start, cell(own, "eqpo", speed, rate), *others,
                   fixed(own.at(sweep_speed=speed, sweep_rate=rate).mean("eqpo", "delay_mean_ms"))]


@table(PAGE, "Optimiser, In time")
def optimisers(lab: Lab) -> Rows:
    for name in ["bta-eqpo", "exact", "shortest", "modqo"]:
        protocol = "eqpo" if name == "bta-eqpo" else "eqpo:" + name
        study = run(lab, SHORT, [protocol])
        yield [name, fixed(study.mean(protocol, "in_time_percent"), 1),
               fixed(study.ratio(protocol, "data_frames", "delivered"), 2),
               fixed(study.mean(protocol, "busiest_relay"))]


def predicted_over_measured(study: Study, energy: bool) -> str:
    """Gives the median over the flows."""
    ratios = [over(number(flow["predicted_energy_mj"]),
                   1000 * over(number(flow["tx_energy_j"]), number(flow["delivered"])))
              if energy else over(number(flow["predicted_delay_ms"]), number(flow["delay_mean_ms"]))
              for flow in study.rows("flows")]
    known = [ratio for ratio in ratios if math.isfinite(ratio)]
    return fixed(statistics.median(known), 2) if known else "–"


@table(PAGE, "Retransmitted (%)")
def classes(lab: Lab) -> Rows:
    whole = lab.study("eqpo-compare --protocols=eqpo --nodes=20 --runs=40 --stop=20 --drain=0.5 "
                      "--sweep=class=default,delay,energy,reliable,power,hops")
    for name in dict.fromkeys(row["sweep_class"] for row in whole.rows("runs")):
        study = whole.at(sweep_class=name)
        yield [name, fixed(study.mean("eqpo", "in_time_percent"), 1),
               fixed(study.mean("eqpo", "delay_mean_ms_median"), 2),
               fixed(study.mean("eqpo", "delay_p95_ms_median"), 2),
               fixed(100 * study.ratio("eqpo", "retransmitted", "offered"), 1),
               fixed(study.mean("eqpo", "tx_energy_j"), 1),
               *(predicted_over_measured(study, energy) for energy in (False, True))]


@table(PAGE, "Processor time of eqpo")
def processor_time(lab: Lab) -> Rows:
    for name, command in [("classic", SHORT), ("uav", UAV)]:
        own, *theirs = (lab.seconds(command, aside=["--runs=1", "--protocols=" + protocol])
                        for protocol in ["eqpo", *RIVALS])
        yield [name, *(fixed(over(own, seconds), 1) for seconds in theirs)]


@table("README.md", "Packets within 150 ms")
def readme(lab: Lab) -> Rows:
    lab = dataclasses.replace(lab, page=Page(PAGE))
    for label, name in [("`paper`: 9 nodes, Rayleigh fading", "paper, 9 nodes, block"),
                        ("`classic`: 50 nodes at up to 20 m/s", "classic"),
                        ("`uav`: 30 nodes at 30 m/s", "uav")]:
        own, local, aodv, olsr, _, ideal = lab.page.row(IN_TIME, name)
        yield [label, *(cell.replace(" (", "% (").replace(")", "%)") if "(" in cell else cell + "%"
                        for cell in (own, local, aodv, olsr, ideal))]
