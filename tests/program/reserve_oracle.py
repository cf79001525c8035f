"""Random mixes of reserve products, and their least cost by a plain MILP."""

import itertools
from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

# The flows of a triangle of equal lines, for a MW in at each bus and out at the third.
SHIFT = np.array([[1, -1, 0], [1, 2, 0], [-2, -1, 0]]) / 3


def random_mix(seed):
    """Round numbers, so that ties and exact limits are common."""
    rng = np.random.default_rng(seed)

    def one_of(*values):
        return values[rng.integers(len(values))]

    units = []
    for k in range(4):
        unit = {"p_min": one_of(0, 10, 20), "p_max": one_of(60, 100), "b": one_of(10, 20, 50)}
        unit |= {"c": one_of(0, 100), "ramp": one_of(None, 60, 120), "bus": one_of(1, 2, 3)}
        unit |= {"reserve_max": one_of(None, None, 0, 20), "reserve_offer": one_of(None, 0, 2, 5)}
        unit |= {"start_cost": one_of(0, 300)}
        is_a_twin = k and rng.random() < 0.3
        units.append((units[-1] if is_a_twin else unit) | {"name": f"U{k}"})
    store = None
    if rng.random() < 0.4:
        store = {"mw": 20, "mwh": one_of(10, 40), "efficiency": one_of(1, 0.8)}
    names = [unit["name"] for unit in units] + ["Cell"] * bool(store)
    periods = one_of(1, 3, 4)
    rows = []
    for product in range(rng.integers(1, 4)):
        way = {"direction": one_of("up", "up", "down"), "minutes": one_of(None, 10, 10, 20)}
        for zone in range(one_of(1, 1, 2)):
            held_by = [name for name in names if rng.random() < 0.7] if zone else []
            row = {"name": f"R{product}{zone}", "product": f"P{product}", "units": held_by}
            row["required"] = rng.choice([0, 5, 10, 20], periods).tolist()
            row["price"] = rng.choice([0, 4, 25], periods).tolist() if rng.random() < 0.2 else None
            rows.append(row | way)
    return {
        **{"units": units, "store": store, "rows": rows, "step_h": one_of(1, 1, 0.5)},
        "demand": rng.choice([90, 100, 120, 140], periods).tolist(),
        **{"commits": rng.random() < 0.5, "rating": one_of(None, 70)},
        "lost_reserve": one_of(None, 30, 1000),
    }


class Model:
    def __init__(self):
        self.columns = {}
        self.rows = []

    def add(self, key, lo, hi, cost=0.0, whole=False):
        self.columns[key] = (lo, hi, cost, whole)

    def require(self, terms, lo=-np.inf, hi=np.inf):
        self.rows.append((terms, lo, hi))

    def least_cost(self):
        place = {key: k for k, key in enumerate(self.columns)}
        matrix = np.zeros((len(self.rows), len(place)))
        for k, (terms, _, _) in enumerate(self.rows):
            for key, factor in terms:
                matrix[k, place[key]] += factor
        lo, hi, cost, whole = zip(*self.columns.values(), strict=True)
        _, floors, ceilings = zip(*self.rows, strict=True)
        found = milp(
            cost,
            constraints=LinearConstraint(matrix, floors, ceilings),
            bounds=Bounds(lo, hi),
            integrality=whole,
            options={"mip_rel_gap": 1e-9},
        )
        return found.fun if found.success else None


def least_cost(mix):
    """Every unit was on before the first period, at an output that is not known."""
    model = Model()
    for t in range(len(mix["demand"])):
        held = _hold(model, mix, t)
        for unit in mix["units"]:
            _run(model, mix, t, unit, held[unit["name"]])
        if mix["store"]:
            _store(model, mix, t, held["Cell"])
        _serve(model, mix, t)
    return model.least_cost()


def _hold(model, mix, t):
    """Returns each unit's holdings, with a row of the product of each."""
    step_h = mix["step_h"]
    offers = {unit["name"]: unit["reserve_offer"] or 0 for unit in mix["units"]}
    offers |= {"Cell": 0} if mix["store"] else {}
    held = defaultdict(dict)
    for row, name in itertools.product(mix["rows"], offers):
        key = ("r", t, row["product"], name)
        if name in (row["units"] or offers):
            cost = model.columns[key][2] if key in model.columns else offers[name] * step_h
            model.add(key, 0, np.inf, cost - (row["price"][t] if row["price"] else 0) * step_h)
            held[name][key] = row
    for row in mix["rows"]:
        short = ("short", t, row["name"])
        penalty = mix["lost_reserve"]
        model.add(short, 0, np.inf if penalty else 0, (penalty or 0) * step_h)
        terms = [(("r", t, row["product"], name), 1) for name in row["units"] or offers]
        model.require([*terms, (short, 1)], lo=row["required"][t])
    return held


def _going(held, direction, minutes=np.inf):
    return [
        (key, 1)
        for key, row in held.items()
        if row["direction"] == direction and (row["minutes"] or np.inf) <= minutes
    ]


def _run(model, mix, t, unit, held):
    step_h = mix["step_h"]
    p, on, start = ((what, t, unit["name"]) for what in ("p", "on", "start"))
    model.add(p, 0, unit["p_max"], unit["b"] * step_h)
    model.add(on, 0 if mix["commits"] else 1, 1, unit["c"] * step_h, whole=True)
    model.add(start, 0, 1, unit["start_cost"])
    model.require([(p, 1), (on, -unit["p_max"]), *_going(held, "up")], hi=0)
    model.require([(p, -1), (on, unit["p_min"]), *_going(held, "down")], hi=0)
    if unit["reserve_max"] is not None:
        model.require(_going(held, "up"), hi=unit["reserve_max"])
    for row in held.values():
        if unit["ramp"] and row["minutes"]:
            terms = _going(held, row["direction"], row["minutes"])
            model.require(terms, hi=unit["ramp"] * row["minutes"] / 60)
    if t == 0:
        return
    p_before, on_before = ((what, t - 1, unit["name"]) for what in ("p", "on"))
    model.require([(start, 1), (on, -1), (on_before, 1)], lo=0)
    if unit["ramp"]:
        # Here a ramp is never below the minimum, so it limits a start and a stop too.
        model.require([(p, 1), (p_before, -1)], -unit["ramp"] * step_h, unit["ramp"] * step_h)


def _store(model, mix, t, held):
    store = mix["store"]
    mw, mwh, efficiency = store["mw"], store["mwh"], store["efficiency"]
    step_h = mix["step_h"]
    out, into, charges, level = ((what, t) for what in ("out", "in", "charges", "level"))
    model.add(out, 0, mw)
    model.add(into, 0, mw)
    model.add(charges, 0, 1, whole=True)
    model.add(level, mwh / 2 if t + 1 == len(mix["demand"]) else 0, mwh)
    model.require([(into, 1), (charges, -mw)], hi=0)
    model.require([(out, 1), (charges, mw)], hi=mw)
    change = [(level, 1), (into, -efficiency * step_h), (out, step_h / efficiency)]
    first_mwh = 0 if t else mwh / 2
    model.require(change + [(("level", t - 1), -1)] * bool(t), first_mwh, first_mwh)
    model.require([(out, 1), (into, -1), *_going(held, "up")], hi=mw)
    model.require([(out, -1), (into, 1), *_going(held, "down")], hi=mw)
    model.require([(level, -efficiency), *_going(held, "up")], hi=0)
    model.require([(level, 1 / efficiency), *_going(held, "down")], hi=mwh / efficiency)


def _serve(model, mix, t):
    """The load is at the third bus, and the store at the first."""
    sources = [(("p", t, unit["name"]), 1, unit["bus"]) for unit in mix["units"]]
    if mix["store"]:
        sources += [(("out", t), 1, 1), (("in", t), -1, 1)]
    model.require([(key, sign) for key, sign, _ in sources], mix["demand"][t], mix["demand"][t])
    for line in SHIFT if mix["rating"] else ():
        flow = [(key, sign * line[bus - 1]) for key, sign, bus in sources]
        model.require(flow, -mix["rating"], mix["rating"])
