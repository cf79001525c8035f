"""Transmission losses as a function of the units' outputs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nedpf.model.arrays import Floats, Ints, freeze_arrays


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
        """Whether `b` is positive semidefinite, which a lower bound needs."""
        if self.is_fixed:
            return True
        eigenvalues = np.linalg.eigvalsh(self.b)
        return bool(eigenvalues[0] >= -1e-12 * abs(eigenvalues[-1]))

    @cached_property
    def spread(self) -> Floats:
        """A diagonal d with |xᵀ·b·x| ≤ Σ d·x², which lets solvers treat the units one by one."""
        scale = np.sqrt(np.abs(self.b).max(axis=1, initial=0.0))
        divisor = np.where(scale > 0, scale, 1.0)
        eigenvalues = np.linalg.eigvalsh(self.b / np.outer(divisor, divisor))
        return np.asarray(np.abs(eigenvalues).max(initial=0.0) * scale**2)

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

    def take(self, units: Ints) -> "LossFormula":
        """The formula for some units, the others being at 0 MW."""
        if self.is_fixed:
            return self
        return LossFormula(self.b[np.ix_(units, units)], self.b0[units], self.b00)
