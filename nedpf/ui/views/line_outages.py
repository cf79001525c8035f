"""The line outages that bind a secure dispatch, or that would overload any other."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from nedpf.base.errors import InputError
from nedpf.base.words import count
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports import security
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.headlines import security_over_time
from nedpf.studies.line_outages import rank_outages
from nedpf.ui import compute, show
from nedpf.ui.views import network_limits

# It takes a label, the subject for the file's name, and the table.
Download = Callable[[str, str, Table], None]
_MOST_LINES_AT_ONCE = 4_000


def section(result: Result, csv: Download) -> None:
    st.subheader("Contingencies (N-1)", anchor=False)
    if result.case.secure:
        st.markdown(show.plain(security.security_remark(result)))
    elif np.isinf(result.case.grid().emergency_rating_mw).all():
        st.caption("No line has a rating, so no outage can overload one.")
    else:
        try:
            _ranking(result, csv)
        except InputError as error:
            show.caption(str(error))


def over_time(run: ProfileResult) -> None:
    if text := security_over_time(run):
        show.caption(text)


def _ranking(result: Result, csv: Download) -> None:
    network = result.case.grid()
    at_once = len(network.branches) <= _MOST_LINES_AT_ONCE
    ranking = compute.on_request("outage ranking", result, lambda: rank_outages(result), at_once)
    if ranking is None:
        return
    if ranking.pairs.size:
        st.markdown(
            f"{count(len(ranking.pairs), 'outage')} would take a line past its emergency rating, "
            "on the DC model."
        )
        network_limits.offer_security()
        table = security.ranking_table(network, ranking)
        show.table(table)
        csv("Outages CSV", "line-outages", table)
    else:
        st.markdown("No outage would take a line past its emergency rating, on the DC model.")
    if remarks := security.ranking_remarks(network, ranking):
        show.caption(" ".join(remarks))
