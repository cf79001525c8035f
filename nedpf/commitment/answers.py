"""A program's solution, in the form that the verifier takes."""

from nedpf.base.arrays import Bools
from nedpf.program.continuous import Dispatched
from nedpf.verify.answer import Answer


def answer_of(dispatched: Dispatched, on: Bools | None = None) -> Answer:
    return Answer(
        dispatched.instance,
        dispatched.p_mw,
        on,
        dispatched.link_mw,
        unserved_mw=dispatched.unserved_mw,
        held_mw=dispatched.held_mw,
    )
