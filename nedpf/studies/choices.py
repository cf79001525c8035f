"""A study's few plain choices, and why one may not be open."""

from dataclasses import replace
from typing import Final

from nedpf.base.errors import InputError
from nedpf.dispatch.combinations import require_supported
from nedpf.model.case import NETWORK, Case
from nedpf.model.settings import Settings
from nedpf.studies.study import Study

IGNORED: Final = "ignored"
LOSSES: Final = "losses"
LINES: Final = "lines"
SECURE: Final = "secure"
AC: Final = "ac"


def network_treatment(case: Case) -> str:
    if case.ac:
        return AC
    if case.secure:
        return SECURE
    if case.line_limits:
        return LINES
    return LOSSES if case.losses == NETWORK else IGNORED


def with_network_treatment(study: Study, treatment: str) -> Study:
    losses = study.case.losses
    if treatment in (LOSSES, AC):
        losses = NETWORK
    elif losses == NETWORK:
        losses = study.own_losses
    return study.with_case(
        losses=losses,
        ac=treatment == AC,
        secure=treatment == SECURE,
        line_limits=treatment in (LINES, SECURE),
    )


def obstacle(study: Study) -> str | None:
    """Why a dispatch would be refused, with the nearest thing that works."""
    try:
        require_supported(study.case, study.settings.method)
    except InputError as error:
        return str(error)
    return None


def with_settings_from(study: Study, other: Study) -> Study:
    """Solver settings go with the user from case to case, but for a method that cannot."""
    carried = replace(study, settings=other.settings)
    if obstacle(carried):
        return carried.with_settings(method=Settings.method)
    return carried
