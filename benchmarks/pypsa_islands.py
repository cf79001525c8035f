"""Many tiny networks as the islands of one, since PyPSA takes seconds to build any model."""

from collections import defaultdict

import numpy as np
import pandas as pd
import piqp
import pypsa
from scipy.optimize import milp
from scipy.sparse import csc_array

pypsa.options.general.allow_network_requests = False
_INFEASIBLE = 2
_OF_ALL = ("network.csv", "snapshots.csv")


class Islands:
    """Each island is a dict of (kind, attributes) by name, in which a list is a series."""

    def __init__(self, islands, folder, weights=()):
        n = pypsa.Network()
        n.set_snapshots(pd.date_range("2030-01-01", periods=4, freq="h"))
        for name, values in dict(weights).items():
            n.snapshot_weightings[name] = np.broadcast_to(values, 4) * 1.0
        _add(n, islands)
        n.export_to_csv_folder(folder)
        as_text = {"dtype": str, "keep_default_na": False}
        self._files = {path.name: pd.read_csv(path, **as_text) for path in folder.glob("*.csv")}
        model = n.optimize.create_model(include_objective_constant=False)
        found = model.matrices
        self._matrices = {key: getattr(found, key) for key in ("b", "c", "lb", "ub", "sense", "Q")}
        self._matrices |= {"A": csc_array(found.A), "vtypes": found.vtypes}
        names = {}
        for kind, variable in model.variables.items():
            labels = variable.labels.to_series()
            names |= dict(
                zip(labels, labels.index.get_level_values("name") + f" {kind}", strict=True)
            )
        self._names = np.array([names[label] for label in found.vlabels])

    def export(self, island, folder):
        """Its own rows and columns of PyPSA's export."""
        prefix = f"{island}:"
        for name, table in self._files.items():
            if "-" in name:
                table = table.loc[:, table.columns.str.match(f"Unnamed|{prefix}")]
            elif name not in _OF_ALL:
                table = table[table.iloc[:, 0].str.startswith(prefix)]
            if table.shape[1] > 1:
                table.to_csv(folder / name, index=False)

    def solve(self, island):
        """PyPSA's cost, or NaN, and each variable's values by snapshot."""
        m = self._matrices
        own = np.flatnonzero(np.char.startswith(self._names, f"{island}:"))
        rows = np.unique(m["A"][:, own].indices)
        a = csc_array(m["A"][:, own][rows])
        c, lb, ub = (m[key][own] for key in ("c", "lb", "ub"))
        floor = np.where(m["sense"][rows] == "<", -np.inf, m["b"][rows])
        ceiling = np.where(m["sense"][rows] == ">", np.inf, m["b"][rows])
        if m["Q"] is not None and (q := csc_array(m["Q"])[:, own][own]).nnz:
            solver = piqp.DenseSolver()
            solver.setup(q.toarray(), c, G=a.toarray(), h_l=floor, h_u=ceiling, x_l=lb, x_u=ub)
            assert solver.solve() == piqp.PIQP_SOLVED
            x, cost = solver.result.x, solver.result.info.primal_obj
        else:
            found = milp(
                c,
                integrality=m["vtypes"][own] != "C",
                bounds=(lb, ub),
                constraints=(a, floor, ceiling),
                options={"mip_rel_gap": 0.0},
            )
            if found.status == _INFEASIBLE:
                return np.nan, {}
            x, cost = found.x, found.fun
        names = self._names[own]
        return cost, {k.split(":")[1]: x[names == k] for k in set(names)}


def _add(n, islands):
    static, series = defaultdict(dict), []
    for k, island in enumerate(islands):
        for name, (kind, attributes) in island.items():
            own = static[kind][f"{k}:{name}"] = {}
            for key, value in attributes.items():
                if isinstance(value, list):
                    series.append((kind, key, f"{k}:{name}", value))
                else:
                    own[key] = f"{k}:{value}" if key.startswith("bus") else value
    for kind, rows in static.items():
        defaults = n.components[kind].defaults.default
        keys = {key for row in rows.values() for key in row}
        columns = {key: [row.get(key, defaults[key]) for row in rows.values()] for key in keys}
        n.add(kind, list(rows), **{key: pd.Series(own, list(rows)) for key, own in columns.items()})
    for kind, key, name, values in series:
        n.components[kind].dynamic[key][name] = np.array(values, float)
