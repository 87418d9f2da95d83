# -*- Mode: python -*-
"""The build for ns-3.35 and its waf. The tests check that it agrees with CMakeLists.txt."""

from typing import Any, List

MODULES = ["core", "network", "internet", "mobility", "propagation", "energy", "spectrum",
           "traffic-control", "wifi"]
SOURCES = ["model/**/*.cc", "helper/**/*.cc"]


def configure(conf: Any) -> None:
    if not conf.check_nonfatal(header_name="boost/graph/adjacency_matrix.hpp", features="cxx"):
        conf.fatal("eqpo needs the Boost.Graph headers. "
                   "Install them (Debian and Ubuntu: libboost-dev).")
    conf.recurse("helper/study")


def files(bld: Any, patterns: List[str]) -> List[str]:
    nodes = bld.path.ant_glob(patterns, excl=["helper/study/**"])
    return sorted(node.path_from(bld.path) for node in nodes)


def build(bld: Any) -> None:
    module = bld.create_ns3_module("eqpo", MODULES)
    module.source = files(bld, SOURCES)
    module.includes = [bld.bldnode, bld.path]

    headers = bld(features="ns3header")
    headers.module = "eqpo"
    headers.source = files(bld, bld.path.find_node("public-headers.txt").read().splitlines()[1:])

    tests = bld.create_ns3_module_test_library("eqpo")
    tests.source = ["test/eqpo-test-suite.cc"]

    bld.recurse("helper/study")
    if bld.env.ENABLE_EXAMPLES:
        bld.recurse("examples")
