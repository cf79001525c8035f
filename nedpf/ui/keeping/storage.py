"""The server's side of storage.js.

Each run lists the `entries` that the browser should hold, with the `texts` of parts that it has
not been sent, and names this `tab`'s study. The browser answers only when it must, since an answer
interrupts the page: with what it `found` for a new session, in pieces, with parts that are
`missing`, or with a `failure`.
"""

from dataclasses import dataclass, field
from typing import Any
from uuid import uuid4

import streamlit as st

from nedpf.studies.study import Study
from nedpf.studies.study_file.packing import MOST_UNPACKED_BYTES, Packed
from nedpf.ui import scripts, shelf, state
from nedpf.ui.keeping import restoring

MOST_KEPT_BYTES = 50 * 1024 * 1024
_MOST_PIECES = 25


@dataclass
class Status:
    """What a session knows of its browser's storage. `too_large` holds labels of cases."""

    session: str = field(default_factory=lambda: uuid4().hex)
    runs: int = 0
    pieces: list[str] = field(default_factory=list)
    has_every_piece: bool = False
    has_heard: bool = False
    failure: str | None = None
    sent: set[str] = field(default_factory=set)
    too_large: list[str] = field(default_factory=list)


def status() -> Status:
    current: Status = st.session_state.setdefault("storage status", Status())
    return current


def begin_run(study: Study) -> set[str]:
    """As `sync`, at the top of a page. The page stops here while work may yet be restored."""
    status().runs += 1
    sent = sync(study, "storage")
    _rerun_on_reconnecting()
    if _is_waiting():
        st.caption("Looking for your work in this browser.")
    if status().has_every_piece and not status().has_heard:
        _restore(status())
    if _is_waiting():
        st.stop()
    return sent


def _restore(known: Status) -> None:
    """Large work takes seconds. If the run is interrupted meanwhile, the next begins again."""
    with state.reporting():
        restoring.restore("".join(known.pieces))
    known.has_heard = True
    known.pieces = []
    st.rerun()


def sync(study: Study, key: str) -> set[str]:
    """Returns the digests of the parts that the browser has if this run reaches it."""
    known = status()
    kept = _kept(study)
    parts = {part.digest: part.text for each in kept for part in each.parts.values()}
    data = {
        "session": known.session,
        # The script runs only on new data, and a fragment may have stored something else since.
        "run": known.runs,
        "piecesHeard": len(known.pieces),
        "hasHeard": known.has_heard,
        "isWaiting": _is_waiting(),
        "failure": known.failure,
        "entries": [_entry(each) for each in kept],
        "texts": {digest: text for digest, text in parts.items() if digest not in known.sent},
        "tab": _tab(study),
        "isTooLarge": shelf.label(study) in known.too_large,
    }
    scripts.component("storage")(
        key=key,
        data=data,
        height=0,
        on_found_change=lambda: _found(key),
        on_missing_change=_missing,
        on_failure_change=lambda: _failed(key),
    )
    return set(parts)


@st.fragment(run_every=24 * 3600)
def _rerun_on_reconnecting() -> None:
    """Streamlit reruns an idle page on reconnecting only if it has a timer.

    Without that the user's next click would go to an empty session, and be lost.
    """


def mark_sent(digests: set[str]) -> None:
    """At the end of a run. One that is interrupted may never reach the browser."""
    status().sent = digests


def _is_waiting() -> bool:
    may_have_work = any(name.startswith("nedpf-kept-") for name in st.context.cookies)
    return may_have_work and not (status().has_heard or status().failure)


def _kept(study: Study) -> list[Packed]:
    """Older work goes first, so that a large upload pushes nothing out."""
    work = {label: item.packed for label, item in shelf.contents().items()}
    if study.is_own_work:
        work[shelf.label(study)] = shelf.packed(study)
    kept = []
    room = MOST_KEPT_BYTES
    status().too_large = []
    for label, packed in work.items():
        if packed.packed_bytes > room or packed.unpacked_bytes > MOST_UNPACKED_BYTES:
            status().too_large.append(label)
        else:
            kept.append(packed)
            room -= packed.packed_bytes
    return kept


def _entry(packed: Packed) -> dict[str, Any]:
    digests = {key: part.digest for key, part in packed.parts.items()}
    return {"id": packed.id, "setup": packed.setup, "parts": digests}


def _tab(study: Study) -> dict[str, Any] | None:
    """Own work by its id. A built-in case with other options is in no list, so it goes whole."""
    if study.is_own_work:
        return {"id": shelf.packed(study).id}
    if not study.has_other_options:
        return None
    packed = shelf.packed(study)
    return {"setup": packed.setup, "parts": {key: part.text for key, part in packed.parts.items()}}


def _found(key: str) -> None:
    piece = st.session_state[key].get("found")
    known = status()
    if known.has_every_piece or not isinstance(piece, dict):
        return
    if piece.get("place") == len(known.pieces):
        known.pieces.append(str(piece.get("text")))
        known.has_every_piece = bool(piece.get("isLast")) or len(known.pieces) >= _MOST_PIECES


def _missing() -> None:
    status().sent = set()


def _failed(key: str) -> None:
    failure = st.session_state[key].get("failure")
    if failure:
        status().failure = None if failure == "none" else str(failure)
