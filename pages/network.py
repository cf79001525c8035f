"""The dispatch on its network: flows, voltages and prices."""

import streamlit as st

from nedpf.ui import bar, compute, shell
from nedpf.ui.views import line_outages
from nedpf.ui.views import network as network_view
from nedpf.ui.views.line_editor import line_editor

with shell.page("network") as study:
    if study.case.network is None:
        bar.draw_without_options(study)
        network_view.no_network()
    else:
        bar.draw(study)
        line_editor(study)
        result = compute.result_of(study)
        flow = network_view.flow_or_reason(result)
        network_view.headline(result, flow)
        network_view.picture(result, flow)
        network_view.dc_lines(result)
        line_outages.section(result)
        network_view.tables(result, flow)
        left, right = st.columns(2)
        with left:
            network_view.convergence(flow)
        with right:
            network_view.saving(study)
