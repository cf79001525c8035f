"""Small fleets in exact decimals, and their optimum by trying every choice of ranges.

Limits and demands are Fractions, so whether a choice can meet a demand involves no rounding. The
oracle shares no code with the product.
"""

import itertools
import re
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from pytest import approx

import nedpf
from nedpf.model.losses import LossFormula
from tests.support import case_of

OFF = (Fraction(0), Fraction(0), 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Plant:
    """`rows` are (lo, hi, a, b, c). The unit loses `loss`·P²."""

    rows: tuple
    zone: tuple | None = None
    p_prev: Fraction | None = None
    ramp: Fraction | None = None
    loss: Fraction = Fraction(0)

    def choices(self, allow_off):
        rows = list(self.rows)
        if self.zone:
            below = [(lo, min(hi, self.zone[0]), *cost) for lo, hi, *cost in rows]
            above = [(max(lo, self.zone[1]), hi, *cost) for lo, hi, *cost in rows]
            rows = below + above
        if self.ramp is not None:
            floor, ceiling = self.p_prev - self.ramp, self.p_prev + self.ramp
            if allow_off and self.p_prev == 0:
                ceiling = max(ceiling, self.rows[0][0])
            rows = [(max(lo, floor), min(hi, ceiling), *cost) for lo, hi, *cost in rows]
        rows = [row for row in rows if row[0] <= row[1]]
        return [OFF, *rows] if allow_off else rows

    def delivered(self, p):
        return p - self.loss * p * p


@dataclass(frozen=True)
class Puzzle:
    plants: tuple
    allow_off: bool
    fixed_losses: Fraction
    demand: Fraction

    def case(self):
        rows = [
            {
                "name": f"U{i}",
                **dict(zip(("p_min", "p_max", "a", "b", "c"), map(float, row), strict=True)),
                "zones": "-".join(str(float(edge)) for edge in plant.zone or ()),
                "p_prev": None if plant.ramp is None else float(plant.p_prev),
                "ramp_up": None if plant.ramp is None else float(plant.ramp),
                "ramp_down": None if plant.ramp is None else float(plant.ramp),
            }
            for i, plant in enumerate(self.plants)
            for row in plant.rows
        ]
        case = case_of(**{key: [row[key] for row in rows] for key in rows[0]})
        loss = np.array([float(plant.loss) for plant in self.plants])
        losses = LossFormula.fixed(float(self.fixed_losses))
        if loss.any():
            losses = LossFormula(np.diag(loss), 0 * loss, losses.b00)
        return replace(case, losses=losses, allow_off=self.allow_off, demand_mw=float(self.demand))

    def least_cost(self):
        """Infinite if no choice meets the demand. Each choice is convex: bisect on its price."""
        target = self.demand + self.fixed_losses
        options = [
            [
                (plant.delivered(row[0]), plant.delivered(row[1]), tuple(map(float, row)))
                for row in plant.choices(self.allow_off)
            ]
            for plant in self.plants
        ]
        able = [
            [option[2] for option in choice]
            for choice in itertools.product(*options)
            if sum(option[0] for option in choice) <= target <= sum(option[1] for option in choice)
        ]
        if not able:
            return np.inf
        lo, hi, a, b, c = np.array(able).transpose(2, 0, 1)
        loss = np.array([float(plant.loss) for plant in self.plants])

        def respond(price):
            bend = np.maximum(2 * (a + price[:, None] * loss), 1e-200)
            p = np.clip((price[:, None] - b) / bend, lo, hi)
            return p, float(target) - (p - loss * p * p).sum(axis=1)

        low, high = np.zeros(len(able)), np.full(len(able), 1e3)
        for _ in range(60):
            middle = (low + high) / 2
            is_short = respond(middle)[1] > 0
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
        p, shortfall = respond(low)
        return float(((a * p * p + b * p + c).sum(axis=1) + low * shortfall).min())


def draw(seed):
    """Two to five units, often alike, at a demand that is mostly a sum of their limits."""
    random = np.random.default_rng(seed)
    size = int(random.choice([1, 1, 1, 100, 10_000, 1_000_000]))
    grain = Fraction(10) if seed % 5 == 0 else Fraction(1, int(random.choice([10, 100])))
    allow_off = random.random() < 0.7
    has_kron = random.random() < 0.3

    def mw(least, most):
        return grain * int(random.integers(least * size // grain, most * size // grain + 1))

    plants = []
    for _ in range(random.integers(2, 6)):
        if plants and random.random() < 0.45:
            plant = _like(random, plants[random.integers(len(plants))], size)
        else:
            plant = _new_plant(random, mw, size, allow_off)
        if has_kron and (not plant.loss or random.random() < 0.2):
            plant = replace(plant, loss=Fraction(int(random.integers(1, 4)), 10_000 * size))
        plants.append(plant)
    fixed_losses = mw(0, 10) if random.random() < 0.3 else Fraction(0)
    demand = -fixed_losses
    for plant in plants:
        choices = plant.choices(allow_off)
        demand += plant.delivered(choices[random.integers(len(choices))][random.integers(2)])
    nudges = [0, 0, 0, 0, grain, -grain, mw(0, 40), -(demand % (10 * size))]
    return Puzzle(tuple(plants), allow_off, fixed_losses, demand + nudges[random.integers(8)])


def _new_plant(random, mw, size, allow_off):
    edges = [mw(10, 60) if random.random() < 0.5 else Fraction(0)]
    for _ in range(random.choice([1, 1, 2, 3])):
        edges.append(edges[-1] + mw(30, 90))
    rows = tuple(
        (
            lo,
            hi,
            random.choice([0, 0, 0.002, 0.05]) / size,
            float(random.integers(10, 40)),
            float(random.choice([0, random.integers(1, 400)]) * size),
        )
        for lo, hi in itertools.pairwise(edges)
    )
    plant = Plant(rows)
    if random.random() < 0.25:
        start = edges[0] + mw(0, 10)
        plant = replace(plant, zone=(start, start + mw(10, 20)))
    if random.random() < 0.25:
        # One ramp away from an edge, so that the sum of two decimals lands on it.
        marks, ramp = [*edges, *(plant.zone or ())], mw(10, 50)
        p_prev = marks[random.integers(len(marks))] + ramp * int(random.choice([-1, 1]))
        if p_prev < 0 or (allow_off and random.random() < 0.2):
            p_prev = Fraction(0)
        ramped = replace(plant, p_prev=p_prev, ramp=ramp)
        plant = ramped if ramped.choices(allow_off) else plant
    return plant


def _like(random, plant, size):
    """A twin, or a near-twin whose cost may cross the original's."""
    nearness = random.choice([0, 1e-4, 1e-2, 0.1])
    steps = np.array([0.05 / size, 20, 1000 * size]) * nearness * (random.random(3) < 0.6)
    rows = []
    for lo, hi, a, b, c in plant.rows:
        da, db, dc = steps * random.uniform(-1, 1, 3)
        rows.append((lo, hi, abs(a + da), b + db, abs(c + dc)))
    return replace(plant, rows=tuple(rows))


def check(puzzle):
    """Both methods prove the oracle's cost, or refuse where it finds no dispatch."""
    case, expected = puzzle.case(), puzzle.least_cost()
    for method in ("exact", "hooke-jeeves"):
        try:
            result = nedpf.solve(case, method=method)
        except nedpf.InfeasibleError as error:
            outcome = (
                "refused" if re.search("The nearest demand|be met:", str(error)) else str(error)
            )
        else:
            outcome = (result.status, result.cost)
        wanted = ("optimal", approx(expected, rel=1e-6, abs=1e-6))
        assert outcome == ("refused" if np.isinf(expected) else wanted), (method, outcome, expected)
