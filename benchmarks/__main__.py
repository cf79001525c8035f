"""`make bench`, or `make bench ONLY="convex year"` for some of it. Prints Markdown tables."""

import importlib
import sys
import warnings

TABLES = {
    "| Work | Peer | nedpf | Peer's time | Ratio | Target |\n|---|---|---|---|---|---|": {
        "solvers": "pattern_search convex year valve_points",
        "networks": "power_flow line_limits ac_optimal_power_flow",
        "commitment": "linear_costs pglib_uc with_lines",
        "real_grids": "scigrid rts_fortnight",
        "reserves": "rts_products",
        "years": "island traders",
        "expansion": "sizing",
        "dashboard": "response start_up",
    },
    "| Work | Result |\n|---|---|": {
        "sizes": "hard_cases sizes",
        "dynamic": "dynamic",
        "commitment": "proofs",
        "years": "year_sizes",
        "real_grids": "scigrid_sizes rts_tenth rts_year",
        "reserves": "rts_plexos",
        "dashboard": "first_hard_case ten_users",
    },
}

if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="pypower|pandapower|pypsa")
    for header, modules in TABLES.items():
        print(f"\n{header}")
        for module, names in modules.items():
            for name in names.split():
                if name in (sys.argv[1:] or [name]):
                    getattr(importlib.import_module(f"benchmarks.{module}"), name)()
