"""One click from a demand that cannot be met to an answer."""

import streamlit as st

from nedpf.base import progress
from nedpf.base.words import number
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.studies.remedies import switching_off_cures, usual_lost_load
from nedpf.ui import compute, show, state


def offer(case: Case, with_a_surplus: Profile, inputs: object, *, place: str = "") -> None:
    """`inputs` stand for the answer that fails. Two offers on a page need a `place` each."""

    # Nobody asked for this work, so it shows no progress.
    def cures() -> bool:
        with progress.watching(None):
            return switching_off_cures(case, with_a_surplus)

    may_stop = compute.remembered(f"cure {place}", inputs, cures)
    price = usual_lost_load(case)
    if not (may_stop or price):
        return
    with st.container(horizontal=True):
        if may_stop:
            st.button(
                "Turn on unit commitment",
                key=f"offer to stop {place}",
                type="primary",
                icon=":material/power_settings_new:",
                help="Units may then switch off, which would cure a surplus.",
                on_click=state.change,
                args=(lambda study: study.with_case(allow_off=True),),
            )
        if price:
            st.button(
                show.plain(
                    f"Set the value of lost load (VOLL) to {number(price)} {case.currency}/MWh"
                ),
                key=f"offer to price {place}",
                type="secondary" if may_stop else "primary",
                icon=":material/sell:",
                help="Load is then shed, or a surplus dumped, at this price, and reserve falls "
                "short at a tenth of it. Change it under Options.",
                on_click=state.change,
                args=(lambda study: study.with_case(lost_load=price),),
            )
