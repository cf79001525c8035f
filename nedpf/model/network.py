"""The transmission network: buses with their loads and voltage set-points, and branches."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from nedpf.base.arrays import Bools, Floats, Ints, Records, freeze_arrays
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import listing
from nedpf.model.bridges import bridges
from nedpf.model.fleet import Fleet
from nedpf.model.line_names import labels_of, rows_by_text, with_noun

Labels = NDArray[Any]
# MATPOWER's bus types. Type 2 holds its voltage.
LOAD_BUS = 1
REFERENCE_BUS = 3
ISOLATED_BUS = 4
# `g_mw` and `b_mvar` are the shunt at 1 p.u. A bus holds `v_set_pu` while a unit on it is in
# service, or always if it has a `condenser`. On a load bus, units inject a fixed `q_gen_mvar`.
BUS = np.dtype(
    [
        ("bus", "i8"),
        ("type", "i8"),
        ("condenser", "i8"),
        ("p_mw", "f8"),
        ("q_mvar", "f8"),
        ("g_mw", "f8"),
        ("b_mvar", "f8"),
        ("vm_pu", "f8"),
        ("va_deg", "f8"),
        ("v_set_pu", "f8"),
        ("v_min_pu", "f8"),
        ("v_max_pu", "f8"),
        ("q_gen_mvar", "f8"),
        ("q_min_mvar", "f8"),
        ("q_max_mvar", "f8"),
        ("area", "i8"),
    ]
)
# A rating of 0 is unlimited. The angle limits are on the from bus's angle less the to bus's.
# `emergency_mw` is the rating after another line is lost. At 0 the normal rating stands for it.
BRANCH = np.dtype(
    [
        ("from_bus", "i8"),
        ("to_bus", "i8"),
        ("in_service", "i8"),
        ("r_pu", "f8"),
        ("x_pu", "f8"),
        ("b_pu", "f8"),
        ("rating_mw", "f8"),
        ("tap", "f8"),
        ("shift_deg", "f8"),
        ("angle_min_deg", "f8"),
        ("angle_max_deg", "f8"),
        ("emergency_mw", "f8"),
    ]
)
# A DC line takes its flow from one bus, and gives it less `loss_mw + loss_share·flow` to the other.
# `p_mw` is its flow in a plain power flow. Its converters can give reactive power within limits.
LINK = np.dtype(
    [
        *((name, "i8") for name in ("from_bus", "to_bus", "in_service")),
        *((name, "f8") for name in ("p_mw", "p_min_mw", "p_max_mw", "loss_mw", "loss_share")),
        *((name, "f8") for name in ("v_from_pu", "q_min_from_mvar", "q_max_from_mvar")),
        *((name, "f8") for name in ("v_to_pu", "q_min_to_mvar", "q_max_to_mvar")),
    ]
)
NO_ANGLE_LIMITS = {"angle_min_deg": -np.inf, "angle_max_deg": np.inf}
_MAY_BE_INFINITE = (
    "v_min_pu",
    "v_max_pu",
    "q_min_mvar",
    "q_max_mvar",
    "rating_mw",
    "emergency_mw",
    *NO_ANGLE_LIMITS,
    *("p_min_mw", "q_min_from_mvar", "q_min_to_mvar"),
    *("p_max_mw", "q_max_from_mvar", "q_max_to_mvar"),
)


class Interface(NamedTuple):
    """`lines` are as a user calls them. One with a minus counts against its own direction."""

    name: str
    lines: tuple[str, ...]
    min_mw: float
    max_mw: float


@dataclass(frozen=True, eq=False)
class Network:
    """`names` has the name of each bus whose files do not call it by its number.

    `line_names` is empty if no branch has one.
    """

    base_mva: float
    buses: Records
    branches: Records
    links: Records = field(default_factory=lambda: np.zeros(0, LINK))
    names: Mapping[int, str] = field(default_factory=dict)
    line_names: tuple[str, ...] = ()
    interfaces: tuple[Interface, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def _by_number(self) -> Ints:
        return np.argsort(self.buses["bus"])

    def index(self, numbers: Ints) -> Ints:
        """The row of each bus number, or −1 where there is no such bus."""
        place = np.searchsorted(self.buses["bus"][self._by_number], numbers)
        rows = self._by_number[np.minimum(place, len(self.buses) - 1)]
        return np.where(self.buses["bus"][rows] == numbers, rows, -1)

    def called(self, numbers: Ints) -> Labels:
        """What to show for some buses: all numbers, or all text if any bus has a name."""
        if not self.names:
            return numbers
        return np.array([self.name_of(number) for number in numbers], object)

    @cached_property
    def bus_labels(self) -> Labels:
        return self.called(self.buses["bus"])

    def name_of(self, number: int | np.integer) -> str:
        return self.names.get(int(number), str(number))

    def numbers_of(self, fleet: Fleet) -> Ints:
        """Each unit's bus as a number, or −1 where it is none."""
        if not self.names:
            return fleet.bus_numbers
        by_name = {name: number for number, name in self.names.items()}
        return np.array(
            [by_name.get(*pair) for pair in zip(fleet.bus, fleet.bus_numbers, strict=True)]
        )

    def between(self, line: np.void) -> str:
        return f"bus {self.name_of(line['from_bus'])} to {self.name_of(line['to_bus'])}"

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        return self.index(self.branches["from_bus"]), self.index(self.branches["to_bus"])

    @cached_property
    def connected(self) -> Bools:
        return np.asarray(self.buses["type"] != ISOLATED_BUS)

    @cached_property
    def live(self) -> Bools:
        """The branches that are in service, between buses that are."""
        start, end = self.ends
        in_service: Bools = self.branches["in_service"] > 0
        return in_service & self.connected[start] & self.connected[end]

    @cached_property
    def link_is_live(self) -> Bools:
        """Whether each DC line is in service, between buses that are."""
        links = self.links
        start, end = self.index(links["from_bus"]), self.index(links["to_bus"])
        in_service: Bools = links["in_service"] > 0
        return in_service & self.connected[start] & self.connected[end]

    @cached_property
    def may_lie_idle(self) -> bool:
        """Whether no phase shifter, angle limit, interface or DC line forces a flow."""
        angled = self.branches[self.has_angle_limit]
        ranges = [
            *((each.min_mw, each.max_mw) for each in self.interfaces),
            *self.live_links[["p_min_mw", "p_max_mw"]].tolist(),
            *angled[["angle_min_deg", "angle_max_deg"]].tolist(),
        ]
        is_shifted = self.branches["shift_deg"][self.live].any()
        return not is_shifted and all(lowest <= 0 <= highest for lowest, highest in ranges)

    @cached_property
    def live_links(self) -> Records:
        return self.links[self.link_is_live]

    @property
    def link_names(self) -> list[str]:
        return [f"DC line {k}, {self.between(link)}" for k, link in enumerate(self.live_links, 1)]

    @cached_property
    def has_angle_limit(self) -> Bools:
        lowest = self.branches["angle_min_deg"]
        highest = self.branches["angle_max_deg"]
        return np.asarray(self.live & (np.isfinite(lowest) | np.isfinite(highest)))

    @cached_property
    def is_passive(self) -> bool:
        """Whether branches, shunts and DC lines at their scheduled flows can only lose power."""
        links = self.live_links
        if (links["loss_mw"] + links["loss_share"] * links["p_mw"] < 0).any():
            return False
        return bool((self.branches["r_pu"] >= 0).all() and (self.buses["g_mw"] >= 0).all())

    @cached_property
    def island(self) -> Ints:
        """For each bus, a label that it shares with every bus that it can reach."""
        start, end = self.ends
        size = len(self.buses)
        ones = np.ones(np.count_nonzero(self.live))
        links = coo_array((ones, (start[self.live], end[self.live])), shape=(size, size))
        _, labels = connected_components(links, directed=False)
        return np.asarray(labels, np.int64)

    @cached_property
    def splits(self) -> Bools:
        """The branches whose loss would cut an island in two."""
        start, end = self.ends
        splits = np.zeros(len(self.branches), bool)
        splits[self.live] = bridges(start[self.live], end[self.live], self.island)
        return splits

    @cached_property
    def emergency_rating_mw(self) -> Floats:
        """What each branch may carry after another is lost. Infinite where nothing limits it."""
        own_mw = self.branches["emergency_mw"]
        rating_mw = np.where(own_mw > 0, own_mw, self.branches["rating_mw"])
        return np.where(self.live & (rating_mw > 0), rating_mw, np.inf)

    @cached_property
    def load_mw(self) -> float:
        return float(self.buses["p_mw"][self.connected].sum())

    @property
    def shunt_mw(self) -> Floats:
        """What each bus's shunt draws at 1 p.u."""
        return np.where(self.connected, self.buses["g_mw"], 0.0)

    def load_share(self, demand_mw: float) -> Floats:
        """The factor on each bus's load, P and Q alike, that makes the loads sum to `demand_mw`."""
        if self.load_mw == 0 and demand_mw != 0:
            raise InputError(
                "The network's loads sum to 0 MW, so they cannot be scaled. Give a table of "
                "buses with their p_mw, or a profile with a column for each bus."
            )
        share = demand_mw / self.load_mw if self.load_mw else 1.0
        return np.where(self.connected, share, 0.0)

    def rows_of(self, fleet: Fleet) -> Ints:
        """The bus row of each unit. One that is out of service may have none, and then gets 0."""
        rows = self.index(self.numbers_of(fleet))
        lost = np.flatnonzero(fleet.in_service & ((rows < 0) | ~self.connected[rows]))
        if lost.size:
            raise InputError(
                Problem(
                    f"its bus is {fleet.bus[i] or 'blank'}, which is no connected bus of the "
                    "network. Give it a bus number, or take it out of service.",
                    unit=fleet.names[i],
                )
                for i in lost
            )
        return np.maximum(rows, 0)

    @cached_property
    def line_labels(self) -> tuple[str, ...]:
        """What each branch is called, wherever it is shown."""
        return labels_of(self.line_names or [""] * len(self.branches))

    def branch_name(self, row: int | np.integer) -> str:
        """Its label and its ends, for a sentence."""
        return f"{with_noun(self.line_labels[row])} ({self.between(self.branches[row])})"

    @cached_property
    def _lines_called(self) -> dict[str, int | None]:
        return rows_by_text(self.line_names or [""] * len(self.branches))

    def signed_line(self, text: str) -> tuple[int | None, int]:
        """The row of a line as an interface gives it, if it is one line's, and its sign."""
        if text in self._lines_called or not text.startswith(("+", "-")):
            return self._lines_called.get(text), 1
        return self._lines_called.get(text[1:].strip()), -1 if text[0] == "-" else 1

    @cached_property
    def interface_signs(self) -> csr_array:
        """By interface and branch."""
        signs = np.zeros((len(self.interfaces), len(self.branches)))
        for k, interface in enumerate(self.interfaces):
            for row, sign in map(self.signed_line, interface.lines):
                signs[k, row] = sign
        return csr_array(signs)

    def island_name(self, label: int) -> str:
        numbers = self.called(self.buses["bus"][self.island == label])
        noun = "bus" if len(numbers) == 1 else "buses"
        return f"the island of {noun} {listing(numbers, 5)}"


def checked(network: Network) -> Network:
    """The network, if its tables make sense together."""
    buses = network.buses
    branches = network.branches
    if not (0 < network.base_mva < 1e9 and len(buses)):
        raise InputError("The network needs a base above 0 MVA and at least one bus.")
    numbers, counts = np.unique(buses["bus"], return_counts=True)
    start, end = network.ends
    unknown_type = (buses["type"] < LOAD_BUS) | (buses["type"] > ISOLATED_BUS)
    dangling = (start < 0) | (end < 0)
    crossed = branches["angle_min_deg"] > branches["angle_max_deg"]
    faults = {
        "These bus numbers are used twice": network.called(numbers[counts > 1]),
        "These bus numbers are below 0": numbers[numbers < 0],
        "These buses have a type other than 1 to 4": buses["bus"][unknown_type],
        "These branch rows end on a bus that does not exist": _rows(dangling),
        "These branch rows have a rating below 0": _rows(branches["rating_mw"] < 0),
        "These branch rows have an emergency rating below 0": _rows(branches["emergency_mw"] < 0),
        "These branch rows have a tap of 0": _rows(branches["tap"] == 0),
        "These branch rows have a least angle difference above the greatest": _rows(crossed),
        **_link_faults(network),
    }
    for noun, table in (("bus", buses), ("branch", branches), ("DC line", network.links)):
        for name in table.dtype.names or ():
            if name in _MAY_BE_INFINITE:
                usable = ~np.isnan(table[name])
            else:
                usable = np.abs(table[name]) < 1e15
            faults[f"These {noun} rows have no finite {name}"] = _rows(~usable)
    problems = [Problem(f"{text}: {listing(rows)}.") for text, rows in faults.items() if len(rows)]
    problems += interface_problems(network)
    if problems:
        raise InputError(problems)
    return network


def interface_problems(network: Network) -> list[Problem]:
    problems = []
    names = [interface.name for interface in network.interfaces]
    for name, lines, min_mw, max_mw in network.interfaces:
        rows = [network.signed_line(text)[0] for text in lines]
        unknown = [text for text, row in zip(lines, rows, strict=True) if row is None]
        faults = {
            "needs a name of its own": not name or names.count(name) > 1,
            "has no lines": not lines,
            f"has {listing(unknown)}, which does not name one line. Give a line's own name, or # "
            "and its row among the lines, such as #1": bool(unknown),
            "has a line twice": not unknown and len(set(rows)) < len(rows),
            "has a minimum above its maximum": not -1e15 < max_mw >= min_mw < 1e15,
        }
        problems += [
            Problem(f"Interface {name} {text}.") for text, is_so in faults.items() if is_so
        ]
    return list(dict.fromkeys(problems))


def _link_faults(network: Network) -> dict[str, Ints]:
    links = network.links
    dangling = (network.index(links["from_bus"]) < 0) | (network.index(links["to_bus"]) < 0)
    is_on = links["in_service"] > 0
    faults = {
        "These DC line rows end on a bus that does not exist": _rows(dangling),
        "These DC line rows lose all their flow (LOSS1 is a share, and must be below 1)": _rows(
            is_on & (links["loss_share"] >= 1)
        ),
    }
    for lowest, highest, what in (
        ("p_min_mw", "p_max_mw", "flow"),
        ("q_min_from_mvar", "q_max_from_mvar", "reactive power at the from end"),
        ("q_min_to_mvar", "q_max_to_mvar", "reactive power at the to end"),
    ):
        is_empty = links[lowest] > links[highest]
        is_empty |= (links[lowest] >= 1e15) | (links[highest] <= -1e15)
        faults[f"These DC line rows have limits that allow no {what}"] = _rows(is_on & is_empty)
    return faults


def _rows(faulty: Bools) -> Ints:
    """Row numbers as a file's reader counts them, from 1."""
    return 1 + np.flatnonzero(faulty)
