"""The methods that can be compared: the built-in ones, and a caller's own."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from numpy.random import Generator

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.exact.envelope import envelopes
from nedpf.studies.methods import rivals, searches
from nedpf.studies.methods.budget import Budget
from nedpf.studies.methods.problem import Problem

OwnMethod = Callable[[Callable[[Floats], float], Floats, Floats, Generator], object]
_LAMBDA = "lambda-iteration"


@dataclass(frozen=True)
class Entrant:
    """One that is not random is run once."""

    name: str
    run: Callable[[Budget, Generator], object]
    settings: str
    is_random: bool = False
    is_own: bool = False


# The settings of the search fill the braces.
_BUILT_IN = (
    Entrant(
        "hooke-jeeves",
        searches.hooke_jeeves,
        "The default. Unlike the paper's method, it keeps the slack within its limits, takes "
        "another slack when it stalls, and doubles a move that gains. On non-convex costs it "
        f"also restarts from up to {searches.RESTARTS} random points. Here it has no help from "
        "the branch and bound.",
        is_random=True,
    ),
    Entrant(
        "paper",
        searches.paper,
        "Hooke-Jeeves as published, with no limits on the slack. In both, Δθ = {0.step:g} rad, "
        "q = {0.reduction:g} and ε = {0.tolerance:g} rad.",
    ),
    Entrant(
        _LAMBDA,
        rivals.lambda_iteration,
        "Bisection on λ, with penalty factors. It reads the cost coefficients, and each pass "
        "over the units counts as one evaluation.",
    ),
    Entrant(
        "sumt",
        rivals.sumt,
        "A quadratic penalty on the balance and on zones, raised tenfold in each of 10 rounds "
        "of SciPy's L-BFGS-B, with finite differences. The end of each round is balanced.",
    ),
    Entrant(
        "steepest-descent",
        rivals.steepest_descent,
        "The projected gradient by finite differences, and Armijo's rule: 1e-4, with halving.",
    ),
    Entrant(
        "nelder-mead",
        rivals.nelder_mead,
        "SciPy's, with bounds, tolerances of 1e-4, and a first simplex of 5% of each range.",
    ),
    Entrant(
        "differential-evolution",
        rivals.differential_evolution,
        "SciPy's best/1/bin: 15 members for each variable up to 200, F from 0.5 to 1, "
        "CR = 0.7, no early stop and no polish.",
        is_random=True,
    ),
    Entrant(
        "particle-swarm",
        rivals.particle_swarm,
        "Global best: 40 particles, inertia 0.7298, and c1 = c2 = 1.4962. A particle that "
        "hits a bound turns back at half its speed.",
        is_random=True,
    ),
)
NAMES = tuple(entrant.name for entrant in _BUILT_IN)


def chosen(problem: Problem, methods: Iterable[str | OwnMethod] | None) -> list[Entrant]:
    """By default, every built-in one that applies."""
    known = {
        each.name: replace(each, settings=each.settings.format(problem.settings))
        for each in _BUILT_IN
    }
    is_convex = envelopes(problem.curves).is_convex
    known["hooke-jeeves"] = replace(known["hooke-jeeves"], is_random=not is_convex)
    if methods is None:
        methods = [name for name in known if is_convex or name != _LAMBDA]
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    entrants: dict[str, Entrant] = {}
    for method in methods:
        if callable(method):
            entrant = _own(method)
        elif not isinstance(method, str) or method not in known:
            raise InputError(
                f"There is no method {method!r:.40}. The built-in ones are {listing(known)}. In "
                "Python, one's own is a function (cost, lower, upper, rng)."
            )
        elif method == _LAMBDA and not is_convex:
            raise InputError(
                "Lambda iteration needs convex costs, and these are not. Leave it out."
            )
        else:
            entrant = known[method]
        name = entrant.name
        namesakes = 1
        while name in entrants:
            namesakes += 1
            name = f"{entrant.name} ({namesakes})"
        entrants[name] = replace(entrant, name=name)
    if not entrants:
        raise InputError(f"No method was given. The built-in ones are {listing(known)}.")
    return list(entrants.values())


def _own(method: OwnMethod) -> Entrant:
    def run(budget: Budget, rng: Generator) -> object:
        return method(budget.cost, budget.problem.lower.copy(), budget.problem.upper.copy(), rng)

    named = getattr(method, "func", method)  # A partial has no name of its own.
    name = str(getattr(named, "__name__", type(named).__name__))
    return Entrant(name, run, "Your own function.", is_random=True, is_own=True)
