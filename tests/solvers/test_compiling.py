import subprocess
import sys

SCRIPT = """
import sys
from cptg.research.generators import synthetic_instance
from cptg.solvers import compiling, search, solve
from tests.solvers.small_graphs import random_tour

def compiled():
    modules = [module for name, module in sys.modules.items() if name.startswith("cptg.")]
    values = [value for module in modules for value in vars(module).values()]
    return sum(len(value.signatures) for value in values if hasattr(value, "py_func"))

compiling.warm_up()
before = compiled()
for tour in map(random_tour, range(40)):
    search(tour.graph(), tour.goal)
assert compiled() == before

compiling.warm_up_for_edges()
before = compiled()
graph = synthetic_instance("BA", 30, 0).graph()
solve(graph), solve(graph, start=0, end=1, time_limit=0.1)
assert compiled() == before
"""


def test_no_kernel_compiles_after_the_warm_up(pytestconfig):
    subprocess.run([sys.executable, "-c", SCRIPT], check=True, cwd=pytestconfig.rootpath)
