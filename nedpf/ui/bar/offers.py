"""Offering only choices that can be dispatched, and saying why the others are missing."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from nedpf.base.words import listing
from nedpf.studies.choices import obstacle
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state

Edit = Callable[[Study, Any], Study]


def why_not(name: str, study: Study, edit: Edit, value: object) -> str | None:
    """Why the study would be refused after this edit."""
    inputs = (study.case.but_for_demand, study.settings.method, study.kron)
    return compute.remembered(f"{name}: {value}", inputs, lambda: obstacle(edit(study, value)))


def radio(
    label: str,
    study: Study,
    current: str,
    edit: Edit,
    names: Mapping[str, str],
    captions: Mapping[str, str] | None = None,
) -> None:
    """The first choice is the plainest. It is always open, as the way out of any refusal."""
    reasons = {}
    for choice in list(names)[1:]:
        if choice != current and (reason := why_not(label, study, edit, choice)):
            reasons[choice] = reason
    choices = [choice for choice in names if choice not in reasons]
    st.radio(
        label,
        choices,
        format_func=lambda choice: names[choice],
        captions=[captions[choice] for choice in choices] if captions else None,
        **state.bound(label, current, edit),
    )
    if reasons:
        missing = listing(f"“{names[choice]}”" for choice in reasons)
        st.caption(
            show.plain(f"Not available with this fleet and these options: {missing}."),
            help=show.bullets(dict.fromkeys(reasons.values())),
        )
