"""A network as the project's own tables, with the fields of a bus, a branch and a DC line."""

import csv
import io

import numpy as np

from nedpf.base.arrays import Records
from nedpf.base.errors import InputError
from nedpf.model.network import BRANCH, BUS, LINK, NO_ANGLE_LIMITS, Network, checked


def read_network(
    base_mva: float, bus_text: str, branch_text: str, link_text: str | None = None
) -> Network:
    links = np.zeros(0, LINK) if link_text is None else _records(link_text, LINK)
    return checked(Network(base_mva, _records(bus_text, BUS), _records(branch_text, BRANCH), links))


def _records(text: str, dtype: np.dtype[np.void]) -> Records:
    try:
        header, *rows = csv.reader(io.StringIO(text))
        records = np.zeros(len(rows), dtype)
        if not rows:
            return records
        columns = dict(zip(header, zip(*rows, strict=True), strict=True))
        # The built-in networks, and version 1 of the study file, have no angle limits.
        for name, unlimited in NO_ANGLE_LIMITS.items():
            columns.setdefault(name, (str(unlimited),) * len(rows))
        columns.setdefault("emergency_mw", ("0",) * len(rows))  # Nor have they these.
        columns.setdefault("area", ("1",) * len(rows))
        for name in dtype.names or ():
            records[name] = np.array(columns[name]).astype(dtype[name])
    except (ValueError, KeyError, OverflowError, csv.Error):
        raise InputError("A table of the network is damaged.") from None
    return records


def network_text(records: Records) -> str:
    lines = [",".join(records.dtype.names or ())]
    for row in records.tolist():
        lines.append(",".join(repr(value).removesuffix(".0") for value in row))
    return "\n".join(lines) + "\n"
