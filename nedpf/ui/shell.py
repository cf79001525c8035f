"""What surrounds every page: navigation, the user's study, and a net under errors."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.paths import ROOT
from nedpf.studies.study import Study
from nedpf.ui import back, editing, history, scripts, show, start_up, state
from nedpf.ui.keeping import notices, storage

# A page's file name is its URL, and links to it are kept working.
PAGES = {
    "dispatch": ("Dispatch", "bolt"),
    "fleet": ("Fleet", "factory"),
    "convergence": ("Convergence", "trending_down"),
    "network": ("Network", "hub"),
    "what_if": ("What-if", "alt_route"),
    "profile": ("Time series", "schedule"),
    "sizing": ("Sizing", "construction"),
    "check": ("Check", "fact_check"),
}
_WORDMARK = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="24"><text y="18" fill="#2E8BC6" '
    'font-family="sans-serif" font-size="19" font-weight="bold">nedpf</text></svg>'
)
# The browser would fetch a Material icon for its tab from Google.
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<path d="M9.5 0 2 9.5h5L6 16l8-10H9z" fill="#2E8BC6"/></svg>'
)
FAULT = (
    "Something went wrong on this page. Your case and edits are kept; the server's log says more."
)


def _page(name: str) -> StreamlitPage:
    title, icon = PAGES[name]
    return st.Page(
        ROOT / "pages" / f"{name}.py",
        title=title,
        icon=f":material/{icon}:",
        url_path="home" if name == "dispatch" else name,
        default=name == "dispatch",
    )


def navigation() -> StreamlitPage:
    st.session_state["has_navigation"] = True
    st.set_page_config(page_icon=_ICON, layout="wide")
    st.logo(_WORDMARK)
    # Streamlit serves the home page at / alone, so /dispatch needs an entry of its own.
    alias = st.Page(ROOT / "pages" / "dispatch.py", visibility="hidden")
    return st.navigation([*map(_page, PAGES), alias], position="top")


@contextmanager
def page(name: str) -> Iterator[Study]:
    """Everything that a page draws goes inside this."""
    # On a fresh server a direct link runs the page without app.py. This makes app.py the entry.
    if "has_navigation" not in st.session_state:
        navigation()
        st.rerun()
    title, _ = PAGES[name]
    st.set_page_config(page_title=f"{title} · nedpf")
    start_up.warm_up()
    # With no gap, the top takes no room while it has nothing to say.
    with guarded(), st.container(gap=None):
        editing.begin_run(name)
        study = state.study()
        sent = storage.begin_run(study)
        history.note()
        state.share(study)
        back.follow(study)
        if study.period_profile:
            scripts.component("date_enter")(key="date enter", height=0)
        start_up.wait_unless_small_and_convex(study.case)
        with st.container():
            _messages(study, name)
            with guarded():
                yield study
        storage.mark_sent(sent)
    start_up.begin_soon()


def _messages(study: Study, name: str) -> None:
    messages = state.take_messages()
    has_any = notices.has_any(study) or bool(messages.errors or messages.lines)
    st.session_state["has messages"] = has_any
    with st.container():
        notices.draw(study, messages.study)
        for text in editing.refusals(study, name):
            st.warning(show.plain(text), icon=":material/edit_off:")
        for error in messages.errors:
            show.error(error)


def has_messages() -> bool:
    """Whether the top of the page says anything."""
    return bool(st.session_state["has messages"])


@contextmanager
def guarded() -> Iterator[None]:
    """Turn an error into a message, and go on after the block."""
    try:
        yield
    except (InputError, InfeasibleError) as error:
        show.error(error)
    except Exception:
        logging.getLogger(__name__).exception("A page failed")
        st.error(FAULT, icon=":material/error:")
