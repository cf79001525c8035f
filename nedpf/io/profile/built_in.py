"""A day for a case that has no profile of its own."""

from nedpf.io.cells.source import Source
from nedpf.io.profile.reader import read_files
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.paths import DATA


def day_shape(fleet: Fleet, peak_mw: float) -> Profile:
    shape = read_files([Source.at(DATA / "day-shape.csv")], Case("", fleet)).profile
    note = "The day's shape is illustrative: it is made up, and scaled to the peak demand."
    return Profile(shape.demand_mw * peak_mw, times=shape.times, notes=(note,))
