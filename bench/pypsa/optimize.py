"""Prints the optimum of a PyPSA CSV folder on HiGHS, as the last line: python optimize.py FOLDER [GAP]"""

import json
import sys
import time

import pypsa

imported = time.perf_counter()
network = pypsa.Network(sys.argv[1])
gap = float(sys.argv[2]) if len(sys.argv) > 2 else 0.0
status, condition = network.optimize(
    solver_name="highs",
    solver_options={"mip_rel_gap": gap, "output_flag": False},
    include_objective_constant=False,
)
result = {
    "status": condition,
    "cost": network.objective,
    "version": pypsa.__version__,
    "secondsAfterImport": time.perf_counter() - imported,
}
print(json.dumps(result))
