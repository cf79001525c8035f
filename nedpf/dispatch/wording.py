"""A result in plain words."""

import numpy as np

from nedpf.model.curves import NEAR_MW
from nedpf.model.result import BEST_FOUND, LIMIT_BROKEN, LOCAL_OPTIMUM, OPTIMAL, Result
from nedpf.model.words import money


def unit_states(result: Result) -> list[str]:
    """For each unit, why it runs where it does."""
    case, p_mw = result.case, result.p_mw
    own, held = case.fleet.curves, case.fleet.available if not case.allow_off else case.curves
    down, up = case.curves.slopes(p_mw)
    switched_off = case.allow_off & (np.abs(p_mw) <= 1e-9) & (result.unit_cost == 0)
    ramp_floor = case.fleet.p_prev - case.fleet.ramp_down
    states = {
        "off": ~case.fleet.in_service | switched_off,
        "outside its limits": case.curves.outside_mw(p_mw) > NEAR_MW,
        "fixed output": own.p_min == own.p_max,
        "at maximum": p_mw >= own.p_max - NEAR_MW,
        "held at minimum": p_mw <= own.p_min + NEAR_MW,
        "at its ramp limit": (p_mw >= held.p_max - NEAR_MW)
        | (np.abs(p_mw - ramp_floor) <= NEAR_MW),
        "at a zone's edge": np.isinf(down) | np.isinf(up),
        "at a kink in its cost": ~np.isclose(down, up, rtol=1e-4, atol=0),
    }
    return list(np.select(list(states.values()), list(states), "marginal").tolist())


def verdict(result: Result) -> str:
    """One sentence on how far the answer can be trusted."""
    if result.status == BEST_FOUND and result.lower_bound is not None:
        return (
            f"Best found, not proved: it meets the demand within every unit's limits, and at most "
            f"{money(result.cost - result.lower_bound)} $/h ({result.gap:.4%}) could be saved."
        )
    return {
        OPTIMAL: "Proved optimal: it meets the demand within every unit's limits, and no dispatch "
        "is cheaper by more than 0.0001%.",
        LOCAL_OPTIMUM: "A local optimum: it meets the demand within every unit's limits, and no "
        "small change is cheaper. With these losses there is no global proof.",
        BEST_FOUND: "Best found, not proved: it meets the demand within every unit's limits.",
        LIMIT_BROKEN: "Not a usable dispatch: the paper's method took the slack past its limits.",
    }[result.status]
