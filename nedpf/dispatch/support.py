"""Which features combine, and what to use where they do not. docs/method.md has the table."""

from nedpf.exact.envelope import Envelopes
from nedpf.model.case import NETWORK, Case
from nedpf.model.errors import InputError
from nedpf.model.words import listing


def require_supported(case: Case, hulls: Envelopes, method: str, *, ramps: bool = False) -> None:
    asked = {
        "line limits": case.line_limits,
        "reserve": case.required_reserve_mw > 0,
        "ramps": ramps,
    }
    coupled = listing(name for name, is_on in asked.items() if is_on)
    without = f"turn off {coupled}{' (--no-ramps)' if ramps else ''}"
    if (coupled or case.losses == NETWORK) and not hulls.is_convex:
        names = listing((case.fleet.names[i] for i in hulls.non_convex_units.tolist()), 4)
        cause = (
            "letting units switch off makes them non-convex"
            if case.allow_off
            else f"those of {names} are not (valve points, zones, fuel changes or a falling price)"
        )
        raise InputError(
            f"Dispatch with {coupled or 'network losses'} needs convex costs, and {cause}. The "
            f"nearest that works: {without if coupled else 'use fixed or Kron losses'}, or "
            f"{'keep every unit on' if case.allow_off else 'give those units convex costs'}."
        )
    if coupled and case.fixed_losses_mw is None:
        raise InputError(
            f"Dispatch with {coupled} is a quadratic program, which has no room for losses that "
            f"change with the dispatch. The nearest that works: use fixed losses, or {without}."
        )
    if coupled and method == "paper":
        raise InputError(
            f"The paper's method cannot keep {coupled}. The nearest that works: use the default "
            f"method, or {without}."
        )
