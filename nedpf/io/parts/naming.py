"""What a case is called, where the file of its units has a name that any model's might have."""

import re

from nedpf.base.spelling import word_of
from nedpf.model.case import Case

_OF_A_TOOL = re.compile(r"gens?|generators?(data)?|thermal|resources")
# By itself, such a file is the user's whole case under the user's own name.
_OF_A_ROLE = re.compile(r"units?|fleet|plants?|generation")
_BY_SIZE = re.compile(r"\d+-(bus|unit) system")


def is_generic(name: str, *, is_one_of_several: bool = True) -> bool:
    word = word_of(name)
    return bool(_OF_A_TOOL.fullmatch(word) or (is_one_of_several and _OF_A_ROLE.fullmatch(word)))


def by_size(case: Case) -> str:
    if case.network:
        return f"{len(case.network.buses)}-bus system"
    return f"{len(case.fleet)}-unit system"


def is_by_size(name: str) -> bool:
    return bool(_BY_SIZE.fullmatch(name))
