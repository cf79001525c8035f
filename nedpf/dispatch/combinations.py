"""Which features combine, and what to use where they do not. docs/method.md has the table."""

import numpy as np

from nedpf.base.arrays import Ints
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.exact.envelope import envelopes
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import Curves
from nedpf.program.limits import coupling_limits
from nedpf.program.units.segments import piecewise_non_convex_units


def fits_a_program(case: Case) -> bool:
    """Whether its losses are fixed, and its running costs convex or piecewise convex."""
    curves = case.running.discharge_curves
    return case.fixed_losses_mw is not None and not past_any_program(curves).size


def can_search_all_periods(case: Case) -> bool:
    """Its trades keep ramps and the balance, with every unit on, and nothing more."""
    return not (case.allow_off or case.losses == NETWORK or coupling_limits(case))


def needs_integers(case: Case) -> bool:
    """Whether a program of it has integers: for commitment, or for non-convex segments."""
    return case.allow_off or piecewise_non_convex_units(case.running.discharge_curves).size > 0


def past_any_program(curves: Curves) -> Ints:
    """The units that are not convex, and not piecewise convex either."""
    return np.setdiff1d(envelopes(curves).non_convex_units, piecewise_non_convex_units(curves))


def require_supported(case: Case, method: str) -> None:
    if case.losses == NETWORK and case.prices_unserved:
        what = "A value of lost load" if case.market_price is None else "A market price"
        raise InputError(
            f"{what} does not combine with a power flow's losses or AC limits. The nearest that "
            "works: use fixed or Kron losses, or line limits on the DC model."
        )
    if case.ac:
        _require_fit_for_ac(case, method)
    elif limits := listing(coupling_limits(case)):
        if case.fixed_losses_mw is None or _not_convex(case, switching=True):
            raise refusal(case, limits)
        if method == "paper":
            raise InputError(
                f"The paper's method cannot keep {limits}. The nearest that works: use the default "
                f"method, or turn off {limits}."
            )
    elif case.losses == NETWORK and (cause := _not_convex(case, switching=False)):
        raise _needs_convex_costs("network losses", cause, "use fixed or Kron losses")


def _require_fit_for_ac(case: Case, method: str) -> None:
    remedy = "use line limits on the DC model"
    if limits := listing(coupling_limits(case)):
        raise InputError(
            f"An AC optimal power flow holds no {limits}. The nearest that works: {remedy}, or "
            f"turn off the {limits}."
        )
    if cause := _not_convex(case, switching=False):
        raise _needs_convex_costs("AC limits", cause, remedy if case.allow_off else "turn them off")
    if method == "paper":
        raise InputError(
            "The paper's method cannot keep AC limits. The nearest that works: use the default "
            "method, or turn them off."
        )


def refusal(case: Case, limits: str) -> InputError:
    """Why no program can keep `limits` for this case."""
    remedy = f"turn off {limits}"
    if limits in ("ramps", "commitment or storage"):
        remedy = "turn off ramps (--no-ramps), which dispatches each period by itself"
    if cause := _not_convex(case, switching=True):
        return _needs_convex_costs(limits, cause, remedy)
    return InputError(
        f"Dispatch with {limits} is a quadratic program, which has no room for losses that "
        f"change with the dispatch. The nearest that works: use fixed losses, or {remedy}."
    )


def _not_convex(case: Case, *, switching: bool) -> tuple[str, str] | None:
    """The reason and its remedy. With `switching`, being off and falling offers do not count."""
    units = envelopes(case.curves).non_convex_units
    if switching and needs_integers(case):
        units = past_any_program(case.running.discharge_curves)
    if not units.size:
        return None
    if case.allow_off and not switching:
        return "unit commitment makes them non-convex", "keep every unit on"
    names = listing((case.fleet.names[i] for i in units.tolist()), 4)
    causes = "a curve that bends down" if switching else "a falling price"
    reason = f"those of {names} are not (valve points, zones, fuel changes or {causes})"
    return reason, "give those units convex costs"


def _needs_convex_costs(feature: str, cause: tuple[str, str], remedy: str) -> InputError:
    reason, other_remedy = cause
    return InputError(
        f"Dispatch with {feature} needs convex costs, and {reason}. The nearest that works: "
        f"{remedy}, or {other_remedy}."
    )
