"""Where on the network the demand lies."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.model.network import Network
from nedpf.model.profile import Profile


def places_its_load(network: Network, profile: Profile) -> bool:
    """Loads by area need a network that is divided into areas."""
    if profile.area_loads:
        return _has_areas(network, profile.area_loads.keys)
    return profile.bus_loads is not None


def bus_load_mw(network: Network, profile: Profile, total_mw: Floats) -> Floats:
    """Indexed [period, bus]: the profile's own loads or the network's, scaled to each total."""
    if not places_its_load(network, profile):
        return np.array([network.buses["p_mw"] * network.load_share(mw) for mw in total_mw])
    placed_mw = _placed_mw(network, profile)
    rest_mw = total_mw - placed_mw.sum(axis=1)
    return np.asarray(placed_mw + rest_mw[:, None] * _shares(network, placed_mw))


def load_shares(network: Network, profile: Profile) -> Floats:
    """Where the next MW of demand falls, indexed [period, bus]."""
    if not places_its_load(network, profile):
        return bus_load_mw(network, profile, np.ones(len(profile)))
    return _shares(network, _placed_mw(network, profile))


def with_loads(network: Network, load_mw: Floats) -> Network:
    """Each bus keeps its power factor."""
    buses = network.buses.copy()
    has_load = buses["p_mw"] != 0
    buses["q_mvar"][has_load] *= load_mw[has_load] / buses["p_mw"][has_load]
    buses["p_mw"] = load_mw
    return replace(network, buses=buses)


def _shares(network: Network, placed_mw: Floats) -> Floats:
    """In a period whose loads come to nothing, the buses share alike."""
    weights = placed_mw.copy()
    weights[np.abs(weights.sum(axis=1)) < 1e-9] = network.connected
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


def _placed_mw(network: Network, profile: Profile) -> Floats:
    placed_mw = np.zeros((len(profile), len(network.buses)))
    if series := profile.bus_loads:
        numbers = np.array(series.keys)
        rows = network.index(numbers)
        if (lost := numbers[(rows < 0) | ~network.connected[rows]]).size:
            raise InputError(
                f"The profile has load at bus {listing(lost)}, which is no connected bus of the "
                "network."
            )
        placed_mw[:, rows] = series.values
    for area, load_mw in profile.area_loads.columns.items() if profile.area_loads else ():
        own_mw = network.buses["p_mw"] * ((network.buses["area"] == area) & network.connected)
        if not own_mw.sum():
            raise InputError(
                f"The profile has load in area {area}, but no bus of that area has a load to share "
                "it by. Check the area and p_mw of the buses."
            )
        placed_mw += np.outer(load_mw, own_mw / own_mw.sum())
    return placed_mw


def _has_areas(network: Network, wanted: tuple[int, ...]) -> bool:
    areas = set(network.buses["area"].tolist())
    return len(areas) > 1 or areas == set(wanted)
