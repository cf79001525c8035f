"""The Convergence page's comparison with other methods."""

import streamlit as st

import nedpf
from nedpf.base.errors import InputError
from nedpf.charts.method_comparison import gap_chart
from nedpf.reports import method_comparison as words
from nedpf.studies.methods.comparison import EVALUATIONS, SEEDS, Comparison, compared
from nedpf.studies.methods.problem import require_comparable
from nedpf.studies.study import Study
from nedpf.ui import downloads, long_runs, show


def section(study: Study) -> None:
    st.header("Against other methods", anchor=False)
    case = study.one_period
    settings = study.settings
    try:
        require_comparable(case)
    except InputError as error:
        show.caption(str(error))
        return
    st.caption(
        "The search beside SUMT, steepest descent, Nelder-Mead, differential evolution, particle "
        "swarm and, on convex costs, lambda iteration. All get this case's cost function and the "
        "same budget, and no help from the branch and bound."
    )
    with st.container(horizontal=True):
        seeds = _count("Seeds", SEEDS, 100, 1, "Runs of each random method.")
        evaluations = _count("Evaluations", EVALUATIONS, 10**6, 5_000, "The budget of each run.")
    run = long_runs.stoppable(
        "methods",
        (case, settings, seeds, evaluations),
        lambda: compared(case, None, seeds, evaluations, settings),
        label="methods",
        at_once=False,
        size="The runs",
    )
    if run and run.result:
        _results(run.result)
    elif run:
        st.warning("The comparison was stopped before a run ended.", icon=":material/stop_circle:")


def _count(label: str, usual: int, most: int, step: int, about: str) -> int:
    return st.number_input(
        label,
        1,
        most,
        usual,
        step,
        key=f"methods {label}",
        help=about,
        width=180,
        persist_state="session",
    )


def _results(comparison: Comparison) -> None:
    name = f"{comparison.optimum.case.name}-methods"
    show.metrics(*words.metrics(comparison)[:2])  # The fields above show the others.
    st.markdown(show.plain(words.verdict(comparison)))
    if notes := words.notes(comparison):
        st.warning("  \n".join(map(show.plain, notes)), icon=":material/warning:")
    show.chart(*gap_chart(comparison))
    show.table(words.summary_table(comparison), is_whole=True)
    with st.container(horizontal=True):
        downloads.csv("Table of methods", name, lambda: words.summary_table(comparison))
        downloads.csv("Chart's data", f"{name}-history", lambda: words.history_table(comparison))
        downloads.button("Report with the chart", name, "html", lambda: nedpf.report(comparison))
    with st.expander("Methods and settings"):
        for item, text in words.set_up(comparison).items():
            st.markdown(f"**{show.plain(item)}:** {show.plain(text)}")
