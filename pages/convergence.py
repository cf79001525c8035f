"""How the search went, and how it compares with the other methods and with the paper."""

import streamlit as st

from nedpf.ui import bar, compute, shell
from nedpf.ui.views import convergence as convergence_view
from nedpf.ui.views import dispatch as dispatch_view
from nedpf.ui.views import method_comparison

with shell.page("convergence") as study:
    bar.draw(study)
    result = compute.result_of(study)
    convergence_view.headline(result)
    dispatch_view.status(result)
    history = result.plain_search
    if result.proof:
        convergence_view.proof(result, result.proof)
    if history:
        convergence_view.search(result, history)
    else:
        st.info(
            f"No pattern search was run: the answer came from the {result.method} method.",
            icon=":material/info:",
        )
    convergence_view.interior_point(result)
    with shell.guarded():
        convergence_view.methods(study)
    with shell.guarded():
        method_comparison.section(study)
    convergence_view.formulation(study)
    convergence_view.printed(study)
