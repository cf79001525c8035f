"""Small fleets over a few periods, solved by trying every pattern of on and off.

It follows docs/file-format.md, and shares no code with the product.
"""

import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linprog

from tests.support import case_of, least_quadratic_cost


@dataclass
class Day:
    """`units` and `store` are dicts of native columns. `trips` maps a unit to its periods out."""

    units: list
    demand_mw: list
    step_h: float = 1.0
    reserve_mw: float = 0.0
    store: dict | None = None
    trips: dict = field(default_factory=dict)

    def case(self):
        rows = self.units + ([self.store] if self.store else [])
        keys = {key for row in rows for key in row}
        return case_of(**{key: [row.get(key) for row in rows] for key in sorted(keys)})

    def options(self):
        periods = range(len(self.demand_mw))
        caps = {
            f"G{i + 1}": [0 if t in out else 1e4 for t in periods] for i, out in self.trips.items()
        }
        return {
            "allow_off": True,
            "step_h": self.step_h,
            "reserve_mw": self.reserve_mw,
            "available_mw": caps,
        }

    def least_cost(self):
        """Infinite if no schedule meets every period."""
        choices = [list(self.patterns(i)) for i in range(len(self.units))]
        best = np.inf
        for chosen in itertools.product(*choices):
            on = np.array([pattern for pattern, _ in chosen])
            if self._may_cover(on):
                starts = sum(cost for _, cost in chosen)
                best = min(best, starts + self.step_h * self._running_cost(on, {}))
        return best

    def patterns(self, i):
        """Each allowed pattern of one unit, with the cost of its starts."""
        unit, out = self.units[i], self.trips.get(i, ())
        for pattern in itertools.product([False, True], repeat=len(self.demand_mw)):
            must = [t not in out for t in range(len(pattern))]
            if any(pattern[t] for t in out) or (unit.get("must_run") and list(pattern) != must):
                continue
            if (cost := self._start_costs(unit, pattern, out)) is not None:
                yield pattern, cost

    def _start_costs(self, unit, pattern, out):
        hours = initial_hours(unit)
        state = pattern[0] if hours is None else hours > 0
        lasted, excused, cost = abs(hours or 0), hours is None, 0
        for t, now in enumerate(pattern):
            if now != state:
                least = unit.get("min_down" if now else "min_up", 0)
                if lasted < least and not (excused or t in out or unit.get("must_run")):
                    return None
                if now and lasted > unit.get("cold_after", np.inf):
                    cost += unit["cold_start_cost"]
                elif now and lasted > unit.get("warm_after", np.inf):
                    cost += unit["warm_start_cost"]
                elif now:
                    cost += unit.get("start_cost", 0)
                state, lasted, excused = now, 0, False
            lasted += self.step_h
        return cost

    def _may_cover(self, on):
        store = self.store or {"p_min": 0, "p_max": 0}
        least = [unit["p_min"] for unit in self.units] @ on + store["p_min"]
        most = [unit["p_max"] for unit in self.units] @ on + store["p_max"]
        return ((least <= self.demand_mw) & (most - self.reserve_mw >= self.demand_mw)).all()

    def _running_cost(self, on, charging):
        """`charging` fixes the store's direction in some periods."""
        if any(unit.get("a") for unit in self.units):
            keys = ("p_min", "p_max", "a", "b", "c")
            table = np.array([[unit[key] for key in keys] for unit in self.units], float)
            periods = zip(on.T, self.demand_mw, strict=True)
            return sum(least_quadratic_cost(*table[now].T, mw) for now, mw in periods)
        found = self._linear_program(on, charging)
        if found.status != 0:
            return np.inf
        charge, discharge = found.x.reshape(-1, on.shape[1])[-2:]
        if (both := np.flatnonzero(np.minimum(charge, discharge) > 1e-7)).size:
            return min(self._running_cost(on, charging | {both[0]: way}) for way in (False, True))
        return found.fun + [unit["c"] for unit in self.units] @ on.sum(axis=1)

    def _linear_program(self, on, charging):
        count, periods = on.shape
        every = np.eye((count + 2) * periods).reshape(count + 2, periods, -1)
        p, charge, discharge = every[:count], every[-2], every[-1]
        store = self.store or {"p_min": 0, "p_max": 0, "b": 0, "energy_mwh": 0}
        at_most = [(0 * charge[0], 0)]
        for i, unit in enumerate(self.units):
            at_most += self._ramp_rows(unit, p[i], on[i], self.trips.get(i, ()))
        level = store.get("energy_start_mwh", store["energy_mwh"] / 2)
        gain = charge * store.get("charge_efficiency", 1)
        gain = (gain - discharge / store.get("discharge_efficiency", 1)).cumsum(
            axis=0
        ) * self.step_h
        at_most += [(row, store["energy_mwh"] - level) for row in gain]
        at_most += [(-row, level) for row in gain]
        at_most.append((-gain[-1], level - store.get("energy_end_mwh", level)))
        headroom_mw = [unit["p_max"] for unit in self.units] @ on
        yields = store.get("discharge_efficiency", 1)
        for t in range(periods):
            spare_mw = headroom_mw[t] + level * yields - self.reserve_mw
            at_most.append((p[:, t].sum(axis=0) - gain[t] * yields, spare_mw))
        limits = [
            (unit["p_min"], unit["p_max"]) if now else (0, 0)
            for unit, pattern in zip(self.units, on, strict=True)
            for now in pattern
        ]
        limits += [(0, -store["p_min"] if charging.get(t, True) else 0) for t in range(periods)]
        limits += [(0, 0 if charging.get(t, False) else store["p_max"]) for t in range(periods)]
        prices = [unit["b"] for unit in self.units] @ p.sum(axis=1)
        return linprog(
            prices + store["b"] * discharge.sum(axis=0),
            *map(np.array, zip(*at_most, strict=True)),
            p.sum(axis=0) + discharge - charge,
            self.demand_mw,
            limits,
        )

    def _ramp_rows(self, unit, p, on, out):
        ramp = unit.get("ramp_up", 1e4) * self.step_h
        least_mw = max(unit["p_min"], -unit["p_max"])
        first_mw = unit.get("ramp_start", max(least_mw, ramp))
        last_mw = unit.get("ramp_stop", max(least_mw, ramp))
        hours = initial_hours(unit)
        for t, now in enumerate(on):
            was = on[t - 1] if t else now if hours is None else hours > 0
            before, known = (p[t - 1], 0) if t else (0 * p[0], unit.get("p_prev"))
            if now and not was:
                yield p[t], first_mw
                yield -p[t], first_mw
            elif was and now and known is not None:
                yield p[t] - before, ramp + known
                yield before - p[t], ramp - known
            elif was and t not in out and known is not None:
                yield before, last_mw - known
                yield -before, last_mw + known


def initial_hours(unit):
    if "initial_hours" in unit or "p_prev" not in unit:
        return unit.get("initial_hours")
    return np.inf if unit["p_prev"] else -np.inf


def round_day(seed):
    """Round numbers, twins and exact limits are common."""
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    is_curved = seed % 4 == 0
    units = []
    for _ in range(pick(2, 3, 3)):
        p_min = pick(0, 10, 20, 40)
        unit = {"p_min": p_min, "p_max": p_min + pick(0, 20, 40, 60), "c": pick(0, 100, 300)}
        unit |= (
            {"a": pick(0.02, 0.1), "b": pick(10, 20)} if is_curved else {"b": pick(-5, 10, 20, 50)}
        )
        unit |= pick({}, {"min_up": pick(1, 2, 3), "min_down": pick(1, 2, 3)}, {"min_down": 1.5})
        unit |= pick({}, {"start_cost": pick(50, 200)})
        unit |= pick({}, {"warm_start_cost": 200, "warm_after": 1}, {})
        unit |= pick({}, {"cold_start_cost": 600, "cold_after": pick(1, 2, 3)})
        unit |= pick({}, {}, {}, {}, {"must_run": "yes"})
        if not is_curved:
            unit |= pick({}, {}, {"ramp_up": 20, "ramp_down": 20})
            unit |= pick(
                {}, {}, {"ramp_start": p_min + pick(0, 10), "ramp_stop": p_min + pick(0, 30)}
            )
        if units and random.random() < 0.4:
            unit = {k: v for k, v in units[-1].items() if k not in ("initial_hours", "p_prev")}
        states = ({"initial_hours": pick(-3, -1, 1, 2)}, {"p_prev": pick(0, unit["p_max"])})
        units.append(unit | pick({}, states[0], *states))
    capacity = sum(unit["p_max"] for unit in units)
    day = Day(units, (10 * random.integers(1, max(capacity // 12, 1) + 1, pick(3, 4))).tolist())
    day.step_h = pick(1.0, 1.0, 0.5)
    day.reserve_mw = pick(0.0, 0.0, 10.0)
    if units[0]["p_min"] and random.random() < 0.2:
        day.trips = {0: (int(random.integers(3)),)}
    if not is_curved and seed % 2:
        day.store = {
            "p_min": pick(0, -20, -30),
            "p_max": 30,
            "b": pick(0, 2),
            "energy_mwh": pick(10, 40),
        }
        day.store |= pick({}, {"charge_efficiency": 0.8, "discharge_efficiency": 0.9})
        day.store |= pick({}, {"energy_start_mwh": 10, "energy_end_mwh": 0})
    return day


def with_flexible_loads(seed):
    """A day whose last unit, or last two, take power and pay for it."""
    day = round_day(4 * seed + 1 + seed % 3)
    random = np.random.default_rng(seed)

    def pick(*values):
        return values[random.integers(len(values))]

    load = {"p_min": pick(-60, -30), "p_max": pick(0, 0, -10), "b": pick(15, 60), "c": pick(0, 50)}
    load |= pick({}, {"ramp_up": 20, "ramp_down": 20}, {"ramp_up": 10, "ramp_down": 10})
    load |= pick({}, {}, {"ramp_start": pick(10, 30), "ramp_stop": pick(10, 30)})
    load |= pick({}, {"min_up": 2}, {"start_cost": 50})
    load |= pick({}, {"p_prev": 0}, {"p_prev": load["p_min"]})
    day.units = pick([*day.units[:2], load], [day.units[0], load, load])
    day.demand_mw = [mw // 2 for mw in day.demand_mw]
    return day
