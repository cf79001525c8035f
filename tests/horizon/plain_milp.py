"""Random studies that mix every kind of input, and a plain MILP for each.

It follows the manual, and shares no code with the product.
"""

import csv
import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

LINES = [(1, 2), (1, 3), (2, 3)]
SHARES = (25, 50, 75, 100)


@dataclass
class Mix:
    """`units` are rows of a fleet table, and `series` the profile's columns by header."""

    units: list
    series: dict
    periods: int
    step_h: float = 1.0
    options: dict = field(default_factory=dict)
    ratings: tuple = ()

    def write(self, folder):
        """Returns the case's files, and the profile's."""
        minutes = np.arange(self.periods) * round(60 * self.step_h)
        times = [f"{m // 60:02}:{m % 60:02}" for m in minutes]
        rows = zip(times, *self.series.values(), strict=True)
        tables = {"fleet": self.units}
        if self.ratings:
            tables["lines"] = [
                {"from_bus": a, "to_bus": b, "x_pu": 0.1, "rating_mw": mw}
                for (a, b), mw in zip(LINES, self.ratings, strict=True)
            ]
        tables["hours"] = [dict(zip(("time", *self.series), row, strict=True)) for row in rows]
        for name, table in tables.items():
            with (folder / f"{name}.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, list({key: 0 for row in table for key in row}))
                writer.writeheader()
                writer.writerows(table)
        *case, profile = (folder / f"{name}.csv" for name in tables)
        return case, profile

    def least_cost(self):
        return _Model(self).solve()


class _Model:
    """An expression is a vector of coefficients, whose first is the constant."""

    def __init__(self, mix):
        self.mix, self.bounds, self.whole, self.rows = mix, [(1, 1)], [0], []
        self.one = self._basis(0)
        self.cost = 0 * self.one
        periods = range(mix.periods)
        self.p, self.r = zip(*(self._unit(unit) for unit in mix.units), strict=True)
        for t in periods:
            self._balance(t)
            self._reserve(t)

    def _basis(self, k):
        return np.eye(1, 700, k)[0]

    def new(self, lo, hi, whole=0):
        self.bounds.append((lo, hi))
        self.whole.append(whole)
        return self._basis(len(self.bounds) - 1)

    def at_most(self, left, right):
        self.rows.append(left - right)

    def equal(self, left, right):
        self.rows += [left - right, right - left]

    def given(self, header, t, otherwise):
        return self.mix.series[header][t] if header in self.mix.series else otherwise

    def _unit(self, unit):
        outputs, reserves, states = [], [], []
        for t in range(self.mix.periods):
            most = min(unit["p_max"], self.given(f"{unit['name']} (MW)", t, np.inf))
            is_there = most >= unit["p_min"]
            is_store = "energy_mwh" in unit and unit["p_min"] < 0
            may_stop = self.mix.options.get("allow_off") and not is_store
            on = self.new(is_there and not may_stop, is_there, 1)
            p, r = self.new(-999, 999), self.new(0, unit.get("reserve_max", 999))
            self.at_most(unit["p_min"] * on, p)
            self.at_most(p + r, most * on)
            if is_there:
                self.at_most(self.given(f"{unit['name']} (min)", t, -999) * self.one, p)
            if "energy_mwh" not in unit:
                self.cost = self.cost + self.mix.step_h * self._running_cost(unit, t, p, on)
            outputs.append(p)
            reserves.append(r)
            states.append((on, is_there))
        if "energy_mwh" in unit:
            self._store(unit, outputs, reserves)
        self._switching(unit, outputs, states)
        return outputs, reserves

    def _fuel_price(self, unit, t):
        return self.given(f"{unit.get('fuel')} (price)", t, unit.get("fuel_price", 0))

    def _running_cost(self, unit, t, p, on):
        cost = (
            unit.get("c", 0) * on + unit.get("co2", 0) * self.mix.options.get("carbon_price", 0) * p
        )
        price = self._fuel_price(unit, t)
        if "25% load (L/h)" not in unit:
            own = unit.get("b", 0) + price * unit.get("fuel_use_b", 0)
            cost = cost + price * unit.get("fuel_use_c", 0) * on
            return cost + self.given(f"{unit['name']} (price)", t, own) * p
        # One of the three pieces is chosen, and the output is a mix of its two ends.
        points = [(unit["p_max"] * s / 100, unit[f"{s}% load (L/h)"]) for s in SHARES]
        chosen = output = 0 * on
        for k in range(3):
            piece, far = self.new(0, 1, 1), self.new(0, 1)
            self.at_most(far, piece)
            chosen = chosen + piece
            output = output + points[k][0] * (piece - far) + points[k + 1][0] * far
            cost = cost + price * (points[k][1] * (piece - far) + points[k + 1][1] * far)
        self.equal(chosen, on)
        self.equal(output, p)
        return cost

    def _switching(self, unit, outputs, states):
        step_h = self.mix.step_h
        ramp = unit.get("ramp_up", 1e4) * step_h
        if not self.mix.options.get("allow_off"):
            for before, now in itertools.pairwise(outputs):
                self.at_most(now - before, ramp * self.one)
                self.at_most(before - now, ramp * self.one)
            return
        was_on = self.one * (unit.get("initial_hours", 9) > 0)
        starts = []
        for t, (on, is_there) in enumerate(states):
            start, stop = self.new(0, 1, 1), self.new(0, 1, 1)
            self.equal(on - was_on, start - stop)
            self.at_most(start + stop, self.one)
            starts.append(start)
            self.at_most(sum(starts[-max(round(unit.get("min_up", 0) / step_h), 1) :]), on)
            start_cost = unit.get("start_cost", 0) + unit.get("start_fuel", 0) * self._fuel_price(
                unit, t
            )
            self.cost = self.cost + start_cost * start + is_there * unit.get("stop_cost", 0) * stop
            if "ramp_up" in unit:
                edge = max(ramp, unit["p_min"])
                self.at_most(outputs[t], edge * start + 999 * (on - start))
                if t:
                    self.at_most(outputs[t] - outputs[t - 1], ramp * was_on + edge * start)
                    self.at_most(outputs[t - 1] - outputs[t], ramp * on + edge * stop)
            was_on = on

    def _store(self, unit, outputs, reserves):
        step_h = self.mix.step_h
        capacity = unit["energy_mwh"]
        first = level = self.new(0, capacity) if unit.get("cyclic") else capacity / 2 * self.one
        for t, (p, r) in enumerate(zip(outputs, reserves, strict=True)):
            charge, discharge, charging = self.new(0, 999), self.new(0, 999), self.new(0, 1, 1)
            self.equal(p, discharge - charge)
            self.at_most(charge, -unit["p_min"] * charging)
            self.at_most(discharge, unit["p_max"] * (self.one - charging))
            inflow = self.new(0, self.given(f"{unit['name']} (inflow)", t, 0))
            out = unit.get("discharge_efficiency", 1)
            gain = charge * unit.get("charge_efficiency", 1) - discharge / out + inflow
            after = self.new(0, capacity)
            self.equal(after, (1 - unit.get("standing_loss", 0)) ** step_h * level + gain * step_h)
            self.at_most(r, after * out)
            self.cost = (
                self.cost + step_h * self.given(f"{unit['name']} (price)", t, unit["b"]) * discharge
            )
            level = after
        (self.equal if unit.get("cyclic") else self.at_most)(first, level)

    def _balance(self, t):
        mix = self.mix
        net = {}
        for bus in (1, 2, 3) if mix.ratings else (None,):
            load = self.given(f"bus {bus}" if bus else "demand", t, 0)
            here = [p[t] for p, u in zip(self.p, mix.units, strict=True) if bus in (None, u["bus"])]
            net[bus] = sum(here) - load * self.one
            if "price" in mix.series:
                bought = self.new(-9999, 9999)
                net[bus] = net[bus] + bought
                self.cost = self.cost + mix.step_h * mix.series["price"][t] * bought
            elif price := mix.options.get("lost_load"):
                shed, dumped = self.new(0, load), self.new(0, 9999)
                net[bus] = net[bus] + shed - dumped
                self.cost = self.cost + mix.step_h * price * (shed + dumped)
        self.equal(sum(net.values()), 0 * self.one)
        for (a, b), rating in zip(LINES, mix.ratings, strict=False):
            flows = [(net[a] - net[b]) / 3]
            if mix.options.get("secure"):
                flows += [net[a], net[b]]  # With either other line lost, one end hangs on it.
            for flow in flows:
                self.at_most(flow, rating * self.one)
                self.at_most(-flow, rating * self.one)

    def _reserve(self, t):
        options = self.mix.options
        if not options.get("reserve_mw"):
            return
        held = sum(r[t] for r in self.r)
        if price := options.get("lost_reserve") or options.get("lost_load", 0) / 10:
            short = self.new(0, 9999)
            held = held + short
            self.cost = self.cost + self.mix.step_h * price * short
        if options["reserve_mw"] != "largest-running":
            self.at_most(options["reserve_mw"] * self.one, held)
            return
        for p, r in zip(self.p, self.r, strict=True):
            self.at_most(p[t], held - r[t])

    def solve(self):
        """Infinite if there is no answer."""
        size = len(self.bounds)
        found = milp(
            self.cost[:size],
            constraints=LinearConstraint(np.array(self.rows)[:, :size], ub=0),
            integrality=self.whole,
            bounds=Bounds(*np.array(self.bounds, float).T),
            options={"mip_rel_gap": 1e-9},
        )
        return found.fun if found.success else np.inf


def random_mix(seed, periods=0):
    """Round numbers, twins, ties and exact limits are common."""
    random = np.random.default_rng(seed)
    periods = periods or int(random.integers(2, 5))

    def pick(*values):
        return values[random.integers(len(values))]

    def hours(*values):
        return [pick(*values) for _ in range(periods)]

    series, units = {}, []
    options = {"allow_off": pick(True, False), "reserve_mw": pick(0, 0, 20, "largest-running")}
    options |= pick({"lost_load": pick(45, 1000)}, {"lost_load": 300, "lost_reserve": 7}, {})
    options |= pick({}, {}, {}, {"carbon_price": 20})
    for name in "ABC"[: pick(2, 3)]:
        unit = {
            "p_min": pick(0, 10, 20),
            "p_max": pick(40, 80),
            "c": pick(0, 100),
            "a": 0,
            "co2": 0.5,
        }
        measured = pick((12, 19, 27, 34), (10, 20, 24, 36), (10, 22, 30, 33), (10, 15, 25, 40))
        unit |= pick(
            {"b": pick(-5, 20, 45)},
            {"b": 2, "fuel": "gas", "fuel_price": 3, "fuel_use_b": 8, "fuel_use_c": pick(0, 20)},
            {"p_min": unit["p_max"] / 4, "fuel": "oil", "fuel_price": 60}
            | {f"{share}% load (L/h)": fuel for share, fuel in zip(SHARES, measured, strict=True)},
        )
        unit |= pick({}, {"start_cost": 200}) | pick({}, {}, {"stop_cost": pick(50, 900)})
        unit |= pick({}, {"start_fuel": 5}) if "fuel" in unit else {}
        unit |= pick({}, {}, {"min_up": 2}, {"ramp_up": 20, "ramp_down": 20}, {"reserve_max": 10})
        unit |= {"initial_hours": pick(-9, 9), "bus": pick(1, 2, 3)}
        unit = (units[-1] if units and random.random() < 0.3 else unit) | {"name": name}
        units.append(unit)
        if "min_up" not in unit and "ramp_up" not in unit:
            series |= pick(
                {},
                {},
                {},
                {f"{name} (MW)": hours(0, 30, 80, 80)},
                {f"{name} (min)": hours(0, 5, 30)},
            )
        if "b" in unit:
            series |= pick({}, {}, {}, {f"{name} (price)": hours(-10, 20, 45)})
    for fuel, prices in (("gas", (0, 3, 6)), ("oil", (0, 30, 60, 90))):
        if any(unit.get("fuel") == fuel for unit in units):
            series |= pick({}, {f"{fuel} (price)": hours(*prices)})
    if pick(0, 0, 1):
        units.append(
            {"name": "Tie", "p_min": -20, "p_max": 30, "b": 0, "bus": 3, "initial_hours": 9}
        )
        series |= {"Tie (price)": hours(-5, 20, 70)} | pick({}, {"Tie (min)": hours(-20, -10, 10)})
    if pick(0, 1):
        store = {
            "name": "Store",
            "p_min": pick(0, -20, -20),
            "p_max": 30,
            "b": pick(0, 2),
            "bus": 2,
        }
        store |= (
            {"energy_mwh": pick(10, 40)}
            | pick({}, {"cyclic": "yes"})
            | pick({}, {"standing_loss": 0.1})
        )
        units.append(store | pick({}, {"charge_efficiency": 0.8, "discharge_efficiency": 0.9}))
        series |= pick(
            {}, {"Store (inflow)": hours(0, 10, 50)}, {}, {"Store (price)": hours(-5, 0, 9)}
        )
    ratings = pick((), (), (pick(20, 99), pick(20, 40), 60))
    if ratings:
        options |= {"line_limits": True, "secure": pick(False, False, True)}
        series |= {"bus 2": hours(0, 20, 40), "bus 3": hours(0, 30, 60)}
    else:
        series |= pick(
            *[{"demand": hours(0, 20, 40, 80, 120)}] * 4, {"price": hours(-5, 20, 45, 70)}
        )
    return Mix(units, series, periods, pick(1.0, 1.0, 0.5), options, ratings)
