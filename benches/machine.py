"""The kernel against the processor, a price's memory, and cells in Calc."""

import json
import subprocess
from collections.abc import Iterator

from benches.measure import Row
from tools import project
from tools.office import office


def kernel() -> Iterator[Row]:
    # Its own folder, so that the library under test is never rebuilt with the feature.
    command = "cargo bench --quiet --locked --bench kernel --target-dir target/bench"
    output = subprocess.run(command.split(), cwd=project.ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    found = {name: float(figure) for name, figure in map(str.split, output.splitlines())}
    sweep = found["sweep_vector"]
    note = f"{1e3 * sweep / found['sweep_nodes']:.2f} ns a node"
    yield Row("kernel_vector_vs_scalar", sweep, found["sweep_scalar"], at_least=2.5, note=note)
    yield Row("kernel_vs_load_and_fma_limit", sweep, found["sweep_limit"], at_least=0.7)
    yield Row("american_1000_vector_vs_scalar", found["american_vector"], found["american_scalar"])
    yield Row("steps_10000_vs_1000_memory", found["bytes_10000"], found["bytes_1000"], at_most=10, note="in bytes")


def rows() -> Iterator[Row]:
    yield from kernel()
    with office() as calc:
        found = json.loads(calc.script(project.ROOT / "benches" / "calc_cells.py"))
    yield Row("calc_10000_cells_vs_sum", found["price_microseconds"], found["sum_microseconds"], at_most=20)
    yield Row("calc_10000_in_one_array_vs_sum", found["array_microseconds"], found["sum_microseconds"], at_most=20)
