"""The methods that dispatch papers compare against, with their usual settings.

SciPy's optimisers are imported late, since the dashboard's first page would wait for them.
"""

import numpy as np
from numpy.random import Generator

from nedpf.base.arrays import Floats, Records
from nedpf.studies.methods.budget import Budget

_DIFFERENCE_MW = 1e-6
_LEAST_MOVE_MW = 1e-9


def lambda_iteration(budget: Budget, _: Generator) -> None:
    """Bisection on λ, until the outputs at that incremental cost meet the demand."""
    problem = budget.problem
    curves = problem.curves
    below_mw = curves.p_min
    above_mw = curves.p_max
    # Wide enough for a penalty factor of 10.
    low = 10 * min(curves.slopes(below_mw)[1].min(), -_DIFFERENCE_MW)
    high = 10 * max(curves.slopes(above_mw)[0].max(), _DIFFERENCE_MW)
    p_mw = problem.start_mw
    for _halving in range(60):
        price = (low + high) / 2
        p_mw = _coordinated(budget, price, p_mw)
        surplus_mw = problem.surplus_mw(p_mw)
        if abs(surplus_mw) <= problem.tolerance_mw:
            return
        if surplus_mw < 0:
            low, below_mw = price, p_mw
        else:
            high, above_mw = price, p_mw
    # λ is some units' constant incremental cost, and they share the rest.
    ends_mw = [problem.surplus_mw(below_mw), problem.surplus_mw(above_mw)]
    share = np.interp(0.0, ends_mw, [0.0, 1.0])
    budget.cost((below_mw + share * (above_mw - below_mw))[problem.variables])


def _coordinated(budget: Budget, price: float, p_mw: Floats) -> Floats:
    """The coordination equations, ∂Fᵢ/∂Pᵢ = λ·(1 − ∂losses/∂Pᵢ), by Gauss-Seidel sweeps."""
    problem = budget.problem
    curves = problem.curves
    losses = problem.losses
    if losses.is_fixed:
        ranges = curves.ranges
        above_mw = _rise_mw(ranges, ranges["a"], price)
        p_mw = curves.p_min + np.bincount(curves.unit, above_mw)
        budget.cost(p_mw[problem.variables])
        return p_mw
    p_mw = p_mw.copy()
    for _ in range(50):
        before_mw = p_mw.copy()
        for i in problem.movable:
            ranges = curves.of(i)
            own = losses.b[i, i]
            weight = 1 - losses.b0[i] - 2 * (losses.b[i] @ p_mw - own * p_mw[i])
            above_mw = _rise_mw(ranges, ranges["a"] + price * own, price * weight)
            p_mw[i] = curves.p_min[i] + above_mw.sum()
        budget.cost(p_mw[problem.variables])
        if np.abs(p_mw - before_mw).max() <= problem.tolerance_mw:
            break
    return p_mw


def _rise_mw(ranges: Records, a: Floats, price: float) -> Floats:
    """How far along each range the incremental cost, 3·cubic·P² + 2·a·P + b, reaches `price`."""
    margin = price - ranges["b"]
    cubic = ranges["cubic"]
    with np.errstate(all="ignore"):
        p_mw = margin / (a + np.sqrt(a * a + 3 * cubic * margin))
    # With no root, the incremental cost is everywhere on one side of the price.
    p_mw = np.where(np.isnan(p_mw), np.copysign(np.inf, margin), p_mw)
    return np.asarray(p_mw.clip(ranges["lo"], ranges["hi"]) - ranges["lo"])


def sumt(budget: Budget, _: Generator) -> None:
    """Fiacco and McCormick's sequence of penalised problems, over all outputs with no slack."""
    from scipy import optimize

    problem = budget.problem
    curves = problem.curves
    movable = problem.movable
    p_mw = problem.start_mw.copy()
    bounds = optimize.Bounds(curves.p_min[movable], curves.p_max[movable])

    def penalised(outputs_mw: Floats, weight: float) -> float:
        p_mw[movable] = outputs_mw
        broken = problem.surplus_mw(p_mw) ** 2 + np.square(curves.outside_mw(p_mw)).sum()
        return float(budget.fleet_cost(p_mw) + weight * broken)

    budget.cost(p_mw[problem.variables])
    first_weight = curves.typical_price / (curves.p_max - curves.p_min).max()
    rounds = 10
    for done in range(rounds):
        # A round that the budget cut short would count for nothing, so each has its share.
        options = {"maxfun": (budget.most - budget.used) // (rounds - done + 1), "ftol": 1e-14}
        weight = first_weight * 10.0**done
        found = optimize.minimize(
            penalised, p_mw[movable], (weight,), "L-BFGS-B", bounds=bounds, options=options
        )
        p_mw[movable] = found.x
        budget.cost(p_mw[problem.variables])


def steepest_descent(budget: Budget, _: Generator) -> None:
    """Along the projected gradient, with Armijo's backtracking."""
    problem = budget.problem
    lower = problem.lower
    upper = problem.upper
    x = problem.start_mw[problem.variables]
    value = budget.cost(x)
    length = (upper - lower).max() / problem.curves.typical_price
    while True:
        differences_mw = np.where(x + _DIFFERENCE_MW <= upper, _DIFFERENCE_MW, -_DIFFERENCE_MW)
        nearby = np.array([budget.cost(point) for point in x + np.diag(differences_mw)])
        gradient = (nearby - value) / differences_mw
        length *= 4
        while True:
            length /= 2
            trial = (x - length * gradient).clip(lower, upper)
            if np.abs(trial - x).max() < _LEAST_MOVE_MW:
                return
            trial_value = budget.cost(trial)
            if trial_value < value + 1e-4 * gradient @ (trial - x):
                break
        x = trial
        value = trial_value


def nelder_mead(budget: Budget, _: Generator) -> None:
    from scipy import optimize

    problem = budget.problem
    lower = problem.lower
    upper = problem.upper
    x = problem.start_mw[problem.variables]
    # SciPy's own first simplex is all but flat in an output that starts at 0 MW.
    inwards_mw = np.copysign(0.05 * (upper - lower), (lower + upper) / 2 - x)
    simplex = np.vstack([x, x + np.diag(inwards_mw)])
    options = {"maxfev": budget.most, "maxiter": budget.most, "initial_simplex": simplex}
    bounds = optimize.Bounds(lower, upper)
    optimize.minimize(budget.cost, x, method="Nelder-Mead", bounds=bounds, options=options)


def differential_evolution(budget: Budget, rng: Generator) -> None:
    from scipy import optimize

    lower = budget.problem.lower
    upper = budget.problem.upper
    members = rng.uniform(lower, upper, (min(15 * len(lower), 200), len(lower)))
    optimize.differential_evolution(
        budget.cost,
        optimize.Bounds(lower, upper),
        maxiter=budget.most,
        tol=0,  # SciPy's default stops once the costs agree to 1%.
        polish=False,
        init=members,
        rng=rng,
    )


def particle_swarm(budget: Budget, rng: Generator) -> None:
    """The global-best swarm, with Clerc and Kennedy's constriction. The budget ends it."""
    lower = budget.problem.lower
    upper = budget.problem.upper
    x = rng.uniform(lower, upper, (40, len(lower)))
    velocity = (rng.uniform(lower, upper, x.shape) - x) / 2
    own_best = x.copy()
    own_least = np.full(len(x), np.inf)
    while True:
        values = np.array([budget.cost(point) for point in x])
        gained = values < own_least
        own_best[gained] = x[gained]
        own_least[gained] = values[gained]
        leader = own_best[own_least.argmin()]
        pull = rng.random(x.shape) * (own_best - x) + rng.random(x.shape) * (leader - x)
        velocity = 0.7298 * velocity + 1.4962 * pull
        unbounded = x + velocity
        x = unbounded.clip(lower, upper)
        velocity[x != unbounded] *= -0.5
