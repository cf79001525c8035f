"""Losses where the network does not give them: fixed, or by Kron's formula."""

import streamlit as st

from nedpf.dispatch.options import fixed_losses
from nedpf.io.cells.source import Source
from nedpf.io.loss_table import loss_sheets, read_losses
from nedpf.model.losses import LossFormula
from nedpf.program.limits import is_coupled
from nedpf.studies.load_flow import from_load_flow
from nedpf.studies.study import Study
from nedpf.ui import show, state
from nedpf.ui.bar import offers

_LABEL = "Losses (MW)"
_MODELS = {"fixed": "Fixed MW", "Kron": "Kron coefficients"}


def controls(study: Study) -> None:
    case = study.case
    losses_mw = case.fixed_losses_mw
    if study.kron:
        current = "Kron" if losses_mw is None else "fixed"
        offers.radio("Loss model", study, current, _with_model, _MODELS)
    if losses_mw is not None:
        typed = state.measured(_LABEL, "losses", losses_mw, _with_fixed)
        st.number_input(show.label(_LABEL), 0.0, step=1.0, format="%.7g", **typed)
    if case.network:
        st.button(
            "Take losses and start from a load flow",
            help="The paper's procedure: a load flow at the starting outputs fixes the losses.",
            on_click=state.change,
            args=(_from_load_flow,),
        )
    if not is_coupled(case):
        _kron_uploader(case.name)


def _kron_uploader(case_name: str) -> None:
    # The key empties the uploader for another case, whose units the file is not for.
    key = f"loss file for {case_name}"

    def with_upload(study: Study) -> Study:
        file = st.session_state.get(key)
        if file is None:
            return study
        sheets = loss_sheets(Source(file.name, file.getvalue()))
        kron, notes = read_losses(sheets, study.case.fleet, st.session_state["loss base"])
        return study.with_kron(kron, notes)

    st.number_input(
        "Base of the coefficients (MVA)",
        1e-3,
        value=None,
        placeholder="Blank if B is in 1/MW",
        key="loss base",
        on_change=state.change,
        args=(with_upload,),
    )
    st.file_uploader(
        "Kron coefficients: a row of B for each unit, then B0, then B00",
        key=key,
        on_change=state.change,
        args=(with_upload,),
    )


def _with_model(study: Study, model: str) -> Study:
    if model == "Kron":
        return study.with_case(losses=study.kron)
    if study.own_losses.is_fixed:
        return study.with_case(losses=study.own_losses)
    return study.with_case(losses=LossFormula.fixed(0))


def _with_fixed(study: Study, losses_mw: float) -> Study:
    return study.with_case(losses=fixed_losses(losses_mw))


def _from_load_flow(study: Study) -> Study:
    case = from_load_flow(study.case)
    return study.with_case(fleet=case.fleet, losses=case.losses)
