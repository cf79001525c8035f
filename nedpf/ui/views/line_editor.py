"""The editable table of lines, and the list of those that have been edited."""

from typing import Any

import streamlit as st

from nedpf.studies.line_edits import line_changes, line_rows, with_line_rows, without_line_edits
from nedpf.studies.study import Study
from nedpf.ui import editing, show, state

_LINES = editing.Subject(
    "network",
    "network",
    lambda study: study.case.network,
    line_rows,
    with_line_rows,
    how_rows_count="",
)


def line_editor(study: Study) -> None:
    if not len(study.case.grid().branches):
        return
    with st.expander("Change a rating, or take a line out", icon=":material/edit:"):
        editing.table(_LINES, "lines", _options)
        if not (study.case.line_limits or study.case.ac):
            st.caption("Ratings bind the dispatch under DC OPF, N-1 or AC OPF, in Options.")
    with st.container():
        if changes := line_changes(study):
            st.markdown(f"**Edited lines**\n{show.bullets(changes)}")
            st.button(
                "Restore these lines",
                icon=":material/restart_alt:",
                on_click=state.change,
                args=(without_line_edits,),
            )


def _options() -> dict[str, Any]:
    column = st.column_config
    return {
        "disabled": ["line", "from_bus", "to_bus"],
        "column_config": {
            "line": column.Column("Line"),
            "from_bus": column.Column("From bus"),
            "to_bus": column.Column("To bus"),
            "rating_mw": column.NumberColumn("Rating (MW; 0 is unlimited)", format="%.10g"),
            "emergency_mw": column.NumberColumn(
                "Emergency rating (MW; 0 is the same)", format="%.10g"
            ),
            "in_service": column.CheckboxColumn("In service"),
        },
    }
