"""The programs that ns-3's test.py runs: (command, run it, run it under Valgrind)."""

cpp_examples = [
    ("eqpo-minimal", "True", "True"),
    ("eqpo-qos-classes", "True", "False"),
    ("eqpo-guarantees", "True", "False"),
    ("eqpo-extensions", "True", "False"),
    ("eqpo-batteries", "True", "False"),
    ("eqpo-front --nodes=7", "True", "True"),
    ("eqpo-paper --nodes=5 --runs=50 --figures=no", "True", "False"),
    ("eqpo-compare --runs=1 --nodes=5 --stop=15 --jobs=1", "True", "False"),
    ("eqpo-own-protocol --runs=1 --nodes=5 --stop=12 --jobs=1", "True", "False"),
    ("eqpo-own-scenario --runs=1 --stop=17 --jobs=1", "True", "False"),
]

python_examples = []
