"""The step from a flagged limit to the dispatch that keeps it, and what that costs."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import money, number
from nedpf.dispatch.combinations import require_supported
from nedpf.model.result import Result
from nedpf.paths import ROOT
from nedpf.reports.network_check import network_findings
from nedpf.studies.load_flow import without_network
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state

_Kind = Literal["secondary", "tertiary"]


def quiet_line(result: Result) -> None:
    """The network's findings on a page that is about something else."""
    if result.ac:
        cost_of_keeping(result)
        return
    findings = compute.remembered("findings", result, lambda: network_findings(result))
    if not findings.line:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        details = show.bullets(findings.details) or None
        st.caption(show.plain(findings.line), help=details, width="content")
        if details:
            st.page_link(ROOT / "pages" / "network.py", label="Network", icon=":material/hub:")
            offer_to_keep("tertiary")


def offer_to_keep(kind: _Kind = "secondary") -> None:
    about = "Dispatch by an AC optimal power flow, in place of any limits on the DC model."
    _offer("Run AC OPF", about, Study.with_ac, kind)


def offer_security() -> None:
    about = "Keep the emergency ratings after the loss of any one line, on the DC model."
    label = "Enforce N-1 security"
    if state.study().case.ac:
        label += " on the DC model instead"
    _offer(label, about, Study.with_security, "secondary")


def _offer(label: str, about: str, edit: Callable[[Study], Study], kind: _Kind) -> None:
    """A button, or the reason why it would be refused."""
    study = state.study()
    try:
        require_supported(edit(study).case, study.settings.method)
    except InputError as error:
        show.caption(str(error))
        return
    st.button(
        label, type=kind, icon=":material/build:", help=about, on_click=state.change, args=(edit,)
    )


def cost_of_keeping(result: Result) -> None:
    study = state.study()
    plain_case = replace(result.case, ac=False, losses=study.own_losses)
    try:
        plain = compute.remembered("plain", result, lambda: without_network(plain_case))
    except (InputError, InfeasibleError):
        return
    added = result.cost - plain.cost
    text = (
        f"Every voltage, reactive and line limit is kept. That costs {money(abs(added))} "
        f"{state.currency()}/h {'more' if added >= 0 else 'less'} than a dispatch that ignores the "
        f"network and counts {number(plain.losses_mw)} MW of losses."
    )
    st.caption(show.plain(text))
