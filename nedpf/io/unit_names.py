"""Finding a fleet's units by the names that another table gives them."""

import re

from nedpf.io.cells.escaping import unescaped
from nedpf.io.cells.measures import splits, word_of
from nedpf.model.fleet import Fleet


class UnitFinder:
    """A name matches exactly, or else in its letters and digits if that fits only one unit."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self._exact = fleet.unit_called
        self._loose: dict[str, int | None] = {}
        for name, i in self._exact.items():
            word = word_of(name)
            is_shared = self._loose.get(word, i) != i
            self._loose[word] = None if is_shared or not word else i

    def find(self, name: str) -> int | None:
        return self._exact.get(name, self._loose.get(word_of(name)))

    def in_header(self, label: str) -> int | None:
        """Also `Wind (MW)` and `wind_available`."""
        words = [word for word, _ in splits(label)]
        bare_words = [re.sub("^avail(able)?|avail(able|ability)?$", "", word) for word in words]
        found = (self.find(name) for name in (unescaped(label), words[0], *bare_words))
        return next((unit for unit in found if unit is not None), None)
