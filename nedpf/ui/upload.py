"""Taking in a file or pasted text, and asking what the reader could not decide."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import pandas as pd
import streamlit as st

from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.io.cells.source import Source
from nedpf.io.fleet.columns.questions import FuelPricesUnknownError, UnknownColumnsError
from nedpf.io.fleet.quadratic_term import QuadraticUnknownError
from nedpf.io.fleet.reader import Answers
from nedpf.io.parts import roles
from nedpf.io.parts.reader import Reading
from nedpf.model.case import Case
from nedpf.model.schema.fields import FIELDS
from nedpf.studies.study_file import is_study, read_study
from nedpf.studies.uploads import answers_a_question, study_from_files
from nedpf.ui import code_page, show, state

IGNORED = "not used"


class _Question(NamedTuple):
    """What the reader asks about some files, and what it has been told so far."""

    sources: tuple[Source, ...]
    answers: Answers
    doubt: UnknownColumnsError | QuadraticUnknownError | FuelPricesUnknownError
    earlier: Reading | None


class LastRead(NamedTuple):
    sources: tuple[Source, ...]
    answers: Answers
    reading: Reading


def file_or_paste(
    name: str, label: str, take: Callable[..., None], example: str, several: bool = False
) -> None:
    """Widgets that hand what they are given to `take`, once."""

    def pasted() -> None:
        with state.reporting():
            data = st.session_state[f"{name} text"].encode(errors="replace")
            take(*code_page.remember(name, [Source("pasted", data)]))

    by_file, by_paste = st.tabs(["Upload a file", "Paste from a spreadsheet"])
    with by_file:
        at_once(name, label, take, several=several)
        code_page.picker(name, take)
    with by_paste.form(f"{name} form", border=False):
        st.text_area(
            "Pasted table",
            placeholder=example,
            key=f"{name} text",
            label_visibility="collapsed",
            persist_state="session",
        )
        st.form_submit_button("Read the text", on_click=pasted)


def at_once(
    name: str,
    label: str,
    take: Callable[..., None],
    width: int | Literal["stretch"] = "stretch",
    is_bare: bool = False,
    several: bool = False,
) -> None:
    """An uploader that hands its file to `take`, and is then empty again."""
    taken = st.session_state.get(f"{name} files taken", 0)
    key = f"{name} file {taken}"

    def uploaded() -> None:
        if given := st.session_state[key]:
            files = given if several else [given]
            st.session_state[f"{name} files taken"] = taken + 1
            with state.reporting():
                take(
                    *code_page.remember(
                        name, [Source(file.name, file.getvalue()) for file in files]
                    )
                )

    st.file_uploader(
        label,
        accept_multiple_files=several,
        key=key,
        on_change=uploaded,
        width=width,
        label_visibility="collapsed" if is_bare else "visible",
    )


def take_study(source: Source) -> None:
    state.switch_to(read_study(source))
    code_page.remember("fleet", [])


def take_case(
    *sources: Source,
    answers: Answers | None = None,
    usual: str = roles.UNITS,
    earlier: Reading | None = None,
) -> None:
    """Take the files into the study, or leave it alone and keep the reader's question."""
    if len(sources) == 1 and is_study(sources[0]):
        take_study(sources[0])
        return
    old = state.study()
    answers = answers or Answers()
    asked: _Question | None = st.session_state.pop("question", None)
    wants_prices = asked and isinstance(asked.doubt, FuelPricesUnknownError)
    if asked and wants_prices and answers_a_question(asked.sources, sources):
        sources = (*asked.sources, *sources)
        answers = asked.answers
    try:
        taken = study_from_files(sources, answers, old, usual, earlier=earlier)
    except (UnknownColumnsError, QuadraticUnknownError, FuelPricesUnknownError) as doubt:
        st.session_state["question"] = _Question(sources, answers, doubt, earlier)
    except InputError as error:
        if asked and asked.sources == sources:
            st.session_state["question"] = asked
        verb = "was" if len(sources) == 1 else "were"
        kept = Problem(f"{_names(sources)} {verb} not loaded; the case is still {old.case.name}.")
        raise InputError([kept, *error.problems]) from None
    else:
        if taken.has_units or not last_read(taken.study.case):
            st.session_state["last read"] = LastRead(sources, answers, taken.reading)
        state.say(taken.line)
        if taken.has_units and not earlier:
            state.switch_to(taken.study)
        else:
            state.keep(taken.study)


def last_read(case: Case) -> LastRead | None:
    """None once the units are edited, since reading the files again would undo that."""
    last: LastRead | None = st.session_state.get("last read")
    return last if last and last.reading.case.fleet is case.fleet else None


def _names(sources: tuple[Source, ...]) -> str:
    return listing((source.name for source in sources), 4)


def open_question() -> None:
    if "question" not in st.session_state:
        return
    sources, answers, doubt, earlier = st.session_state["question"]
    with st.form(f"question {hash(sources)} {type(doubt).__name__}"):
        if isinstance(doubt, UnknownColumnsError):
            text = f"{doubt.doubt} Check the choices below."
        elif isinstance(doubt, FuelPricesUnknownError):
            text = f"{doubt.doubt} Give the prices below, or upload a table of them."
        else:
            text = f"{doubt.doubt} Choose it below, or add units to the headers."
        verb = "is" if len(sources) == 1 else "are"
        st.warning(
            show.plain(f"{_names(sources)} {verb} not loaded yet. {text}"), icon=":material/help:"
        )
        if isinstance(doubt, QuadraticUnknownError):
            choice = st.radio(
                "The quadratic term is",
                [*doubt.choices, "none"],
                format_func=show.plain,
                horizontal=True,
            )
            answers = replace(answers, quadratic=choice)
        elif isinstance(doubt, FuelPricesUnknownError):
            answers = replace(answers, fuel_prices={**answers.fuel_prices, **_prices(doubt)})
        else:
            mapping = _mapping(doubt, hash((sources, doubt.doubt)))
            answers = replace(answers, columns={**answers.columns, **mapping})
        buttons = st.container(horizontal=True)
        if buttons.form_submit_button("Read the file", type="primary"):
            with state.reporting():
                take_case(*sources, answers=answers, earlier=earlier)
            st.rerun()
        buttons.form_submit_button(
            "Cancel", on_click=lambda: st.session_state.pop("question", None)
        )


def _prices(question: FuelPricesUnknownError) -> dict[str, float]:
    prices = {}
    with st.container(horizontal=True):
        for fuel in question.fuels[:60]:
            label = show.plain(f"{fuel} ({question.per})")
            price = st.number_input(label, value=None, format="%g", key=f"price {fuel}", width=220)
            if price is not None:
                prices[fuel] = price
    return prices


def _mapping(question: UnknownColumnsError, file: int) -> dict[str, str]:
    labels = question.labels[:60]
    st.dataframe(
        pd.DataFrame([row[: len(labels)] for row in question.preview], columns=labels),
        hide_index=True,
    )
    mapping = {}
    with st.container(horizontal=True):
        for label in dict.fromkeys([*labels, *question.guesses]):
            choices = [IGNORED, *FIELDS]
            recognised = None
            if known := question.known.get(label):
                meaning = described(known.replace("letter:", "cost term "))
                recognised = f"{meaning} (recognised)"
                choices.insert(0, recognised)
            guess = question.guesses.get(label)
            is_open = guess is None and label in question.guesses
            usual = choices.index(guess) if guess else 0
            choice = st.selectbox(
                show.plain(label),
                choices,
                index=None if is_open else usual,
                format_func=described,
                key=f"map {file} {label}",
                width=260,
            )
            # A column that was neither asked about nor touched may still raise a question.
            if choice and (label in question.guesses or choice != choices[0]):
                mapping[label] = "" if choice == IGNORED else str(choice)
    return mapping


def described(key: str) -> str:
    if key not in FIELDS:
        return key
    field = FIELDS[key]
    first_sentence = field.help.split(".")[0]
    return f"{field.label(state.currency())}: {first_sentence[0].lower()}{first_sentence[1:]}"
