"""The dispatch on its network: flows, voltages and prices."""

import streamlit as st

from nedpf.studies.study import Study
from nedpf.ui import bar, shell
from nedpf.ui.views import line_outages, network_period
from nedpf.ui.views import network as network_view
from nedpf.ui.views.line_editor import line_editor


def on_its_network(study: Study, shown: network_period.Shown) -> None:
    result = shown.result
    flow = network_view.flow_or_reason(result)
    network_view.headline(result, flow)
    network_view.picture(result, flow)
    line_outages.section(result, shown.csv)
    network_view.tables(shown, flow)
    left, right = st.columns(2)
    with left:
        network_view.convergence(flow)
    if not shown.period:
        with right:
            network_view.saving(study, result)


with shell.page("network") as study:
    if study.case.network is None:
        bar.draw_without_options(study)
        network_view.no_network()
    else:
        bar.draw(study, uses_demand=network_period.uses_the_demand(study))
        line_editor(study)
        if shown := network_period.chosen(study):
            on_its_network(study, shown)
