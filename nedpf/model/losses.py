"""Transmission losses as a function of the units' outputs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Floats, Ints, freeze_arrays


@dataclass(frozen=True, eq=False)
class LossFormula:
    """Kron's formula, `Pᵀ·b·P + b0·P + b00` MW. Fixed losses are `b00` alone, with `b` empty.

    `b` is symmetric, in 1/MW.
    """

    b: Floats
    b0: Floats
    b00: float

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @classmethod
    def fixed(cls, losses_mw: float) -> "LossFormula":
        return cls(np.zeros((0, 0)), np.zeros(0), float(losses_mw))

    @property
    def is_fixed(self) -> bool:
        return self.b.size == 0

    @cached_property
    def is_convex(self) -> bool:
        """Whether `b` is positive semidefinite, so that the losses lie above their tangents."""
        if self.is_fixed:
            return True
        return bool(self._eigenvalues[0] >= -1e-12 * abs(self._eigenvalues[-1]))

    @cached_property
    def spread(self) -> Floats:
        """A diagonal d with |xᵀ·b·x| ≤ Σ d·x², which lets solvers treat the units one by one."""
        return np.asarray(np.abs(self._eigenvalues).max(initial=0.0) * self._scale**2)

    @cached_property
    def concavity(self) -> Floats:
        """A diagonal d with xᵀ·b·x ≥ −Σ d·x²: how far the losses can fall under a tangent."""
        if self.is_convex:
            return np.zeros(len(self.b))
        values, vectors = np.linalg.eigh(self._scaled)
        concave_part = (vectors * np.maximum(-values, 0.0)) @ vectors.T
        # Either diagonal dominates the concave part. The first spares units with no share in it.
        by_row = np.abs(concave_part).sum(axis=1)
        uniform = np.full(len(values), -values[0])
        smaller = uniform if uniform.sum() < by_row.sum() else by_row
        return np.asarray(smaller * self._scale**2)

    @cached_property
    def _scale(self) -> Floats:
        return np.asarray(np.sqrt(np.abs(self.b).max(axis=1, initial=0.0)))

    @property
    def _scaled(self) -> Floats:
        divisor = np.where(self._scale > 0, self._scale, 1.0)
        return np.asarray(self.b / np.outer(divisor, divisor))

    @cached_property
    def _eigenvalues(self) -> Floats:
        return np.asarray(np.linalg.eigvalsh(self._scaled), float)

    def mw(self, p_mw: Floats) -> float:
        if self.is_fixed:
            return self.b00
        return float(p_mw @ self.b @ p_mw + self.b0 @ p_mw + self.b00)

    def delivered_mw(self, p_mw: Floats) -> float:
        return float(p_mw.sum()) - self.mw(p_mw)

    def weights(self, p_mw: Floats) -> Floats:
        """The share of each unit's next MW that reaches the load: 1 / its penalty factor."""
        if self.is_fixed:
            return np.ones(len(p_mw))
        return 1.0 - self.b0 - 2.0 * (self.b @ p_mw)

    def following(self, old_units: Ints) -> "LossFormula":
        """For an edited fleet. A unit that is new, at −1, loses nothing."""
        if self.is_fixed:
            return self
        return LossFormula(np.pad(self.b, (0, 1)), np.pad(self.b0, (0, 1)), self.b00).take(
            old_units
        )

    def take(self, units: Ints) -> "LossFormula":
        """The formula for some units, the others being at 0 MW."""
        if self.is_fixed:
            return self
        return LossFormula(self.b[np.ix_(units, units)], self.b0[units], self.b00)
