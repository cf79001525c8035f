"""`make against-pypsa`: tiny networks, each solved by PyPSA and then read from its export.

Every input attribute of every component is tried, as a value and as a series. The cost must be
PyPSA's, unless the attribute is one that we do not apply: then `not_kept` must name it.
"""

import random

import numpy as np
import pypsa
import pytest
from pytest import approx

import nedpf
from benchmarks.pypsa_islands import Islands

pytestmark = pytest.mark.filterwarnings("ignore")
INF = np.inf
NAN = np.nan
ON = {"committable": True, "p_min_pu": 0.3}
OFF = ON | {"up_time_before": 0, "down_time_before": 1}
RAMPS = {"ramp_limit_up": 0.1, "ramp_limit_down": 0.1, "ramp_limit_start_up": 0.4}
RAMPS["ramp_limit_shut_down"] = 0.35
TYPED = {"type": "100 MVA 220/110 kV"}

# By attribute: values to try, where a list is a series. A dict holds others that it needs.
_COSTS_OF_BUILDING = {"capital_cost": 9, "overnight_cost": 9, "discount_rate": 0.1, "fom_cost": 9}
_PLANS = _COSTS_OF_BUILDING | {"build_year": 2090, "lifetime": 9}
PLANNING = {name: [] for name in _PLANS} | {"capital_cost": [_PLANS]}
SWITCHING = {
    "committable": [ON],
    "stand_by_cost": [70, ON | {"stand_by_cost": 70}, ON | {"stand_by_cost": [70, 0, 900, 0]}],
    "start_up_cost": [90, OFF | {"start_up_cost": 90}, OFF | {"start_up_cost": [0, 900, 0, 90]}],
    "shut_down_cost": [ON | {"shut_down_cost": 90}, ON | {"shut_down_cost": [900, 0, 90, 0]}],
    "min_up_time": [3, ON | {"min_up_time": 3}, OFF | {"min_up_time": 2}],
    "min_down_time": [ON | {"min_down_time": 2}, OFF | {"min_down_time": 3}],
    "up_time_before": [ON | {"min_up_time": 4, "up_time_before": 3}, ON | {"up_time_before": 0}],
    "down_time_before": [OFF | {"min_down_time": 3, "down_time_before": 2}],
    "ramp_limit_up": [0.1, [0.1, 0.2, 0.1, 0.1], OFF | {"ramp_limit_up": 0.1}],
    "ramp_limit_down": [0.1, [0.1, 0.2, 0.1, 0.1], ON | {"ramp_limit_down": 0.1}],
    "ramp_limit_start_up": [0.3, OFF | RAMPS, ON | RAMPS, OFF | {"ramp_limit_start_up": 0.35}],
    "ramp_limit_shut_down": [0.3, ON | {"ramp_limit_shut_down": 0.35}],
    "p_init": [{"p_init": 40, "ramp_limit_down": 0.1}, ON | {"p_init": 40, "ramp_limit_up": 0.1}],
    "maintainable": [{"maintainable": True, "maintenance_duration": 2}],
    "maintenance_duration": [2],
    "maintenance_pu": [0.5],
    "maintenance_events": [2],
}
COSTS = {
    "marginal_cost": [3, -4, [3, 70, 0, 12]],
    "marginal_cost_quadratic": [0.2, [0.2, 0, 0.1, 0]],
}
OF_A_BRANCH = {
    "s_max_pu": [0.3, 0, [0.3, 1, 1, 0.2]],
    "v_ang_max": [0.5, 0, 400],
    "v_ang_min": [-0.1],
    "r": [0.01],
    "g": [0.01],
    "b": [0.01],
    "active": [False],
}
OF_A_STORE = {
    "marginal_cost_storage": [2, [2, 0, 9, 0]],
    "p_set": [0, [NAN, 5, NAN, 0], [-5, NAN, NAN, NAN]],
    "q_set": [5],
    "sign": [],  # A storage unit's is refused.
    "active": [False],
}


def sizes(name):
    bounds = {f"{name}_{end}": 10 for end in ("min", "max", "mod")}
    return {
        **{each: [] for each in bounds},
        f"{name}_min": [bounds],
        name: [20],
        f"{name}_extendable": [{f"{name}_extendable": True, f"{name}_set": 30}],
        f"{name}_set": [],
    }


TRIALS = {
    "Generator": PLANNING | SWITCHING | COSTS | sizes("p_nom"),
    "StorageUnit": PLANNING | COSTS | OF_A_STORE | sizes("p_nom"),
    "Store": PLANNING | COSTS | OF_A_STORE | sizes("e_nom"),
    "Link": PLANNING | SWITCHING | COSTS | sizes("p_nom"),
    "Line": PLANNING | OF_A_BRANCH | sizes("s_nom"),
    "Transformer": PLANNING | OF_A_BRANCH | sizes("s_nom"),
    "Load": {"p_set": [30, [1, 50, 0, -9]], "q_set": [5], "sign": [1, -2], "active": [False]},
}
TRIALS["Generator"] |= {
    "p_nom": [0, 25, INF, {"p_nom": INF, "p_max_pu": [0, 1, 0.5, 0]}],
    "p_min_pu": [0.2, -0.5, [0.1, 0.4, 0, 0.45], ON | {"p_min_pu": [0.1, 0.9, 0.4, 0.45]}],
    "p_max_pu": [0.2, 1.5, [0.1, 1.4, 0, 0.3], ON | {"p_max_pu": [1, 0.2, 1, 1]}],
    "p_set": [0, 30, [NAN, 5, 40, 0], ON | {"p_set": [NAN, 35, 40, 0]}],
    "e_sum_min": [200],
    "e_sum_max": [40, 0, ON | {"e_sum_max": 50}],
    "sign": [0.5, {"sign": -1, "marginal_cost": -40}],
    "efficiency": [0.4, [0.4, 0.5, 0.4, 0.5]],
    "active": [False],
    "control": ["Slack"],
    "q_set": [5],
    "weight": [3],
}
TRIALS["StorageUnit"] |= {
    "p_nom": [0, 25, INF],
    "p_min_pu": [-0.2, 0, [-0.2, -1, 0, -1]],
    "p_max_pu": [0.2, [1, 0.1, 1, 0.3]],
    "p_dispatch_set": [0, [NAN, 5, NAN, NAN]],
    "p_store_set": [0, [5, NAN, NAN, NAN]],
    "spill_cost": [{"spill_cost": 5, "inflow": 60}],
    "state_of_charge_initial": [15, {"state_of_charge_initial": 30, "standing_loss": 0.2}],
    "state_of_charge_set": [5, [NAN, NAN, NAN, 20]],
    "state_of_charge_initial_per_period": [True],
    "cyclic_state_of_charge": [True, {"cyclic_state_of_charge": True, "standing_loss": 0.1}],
    "cyclic_state_of_charge_per_period": [True],
    "max_hours": [0, 0.5, 9],
    "efficiency_store": [0.8, 0, [0.5, 1, 0.9, 1]],
    "efficiency_dispatch": [0.8, [0.5, 0.7, 0.9, 1]],
    "standing_loss": [0.1, [0.1, 0.5, 0, 0]],
    "inflow": [8, 60, [0, 30, 0, 4], [0, -3, 0, 0]],
    "control": ["Slack"],
}
TRIALS["Store"] |= {
    "e_nom": [0, 5, INF],
    "e_min_pu": [0.3, [0, 0, 0, 0.5]],
    "e_max_pu": [0.3, [1, 0.2, 0.1, 1]],
    "e_initial": [15, {"e_initial": 30, "standing_loss": 0.2}],
    "e_initial_per_period": [True],
    "e_cyclic": [True],
    "e_cyclic_per_period": [True],
    "e_set": [5, [NAN, NAN, NAN, 10]],
    "standing_loss": [0.1, [0.1, 0.5, 0, 0]],
    "sign": [0.5],
}
TRIALS["Link"] |= {
    "p_nom": [0, 5, INF],
    "p_min_pu": [0.1, -0.5, [0.1, 0, 0.2, 0]],
    "p_max_pu": [0.2, [0.1, 0.2, 1, 0]],
    "p_set": [0, 3, [NAN, 3, 0, NAN]],
    "efficiency": [0.7, [0.7, 0.8, 1, 1]],
    "delay": [1],
    "cyclic_delay": [False],
    "length": [50],
    "terrain_factor": [2],
    "active": [False],
}
TRIALS["Line"] |= {
    "s_nom": [0, 20, INF],
    "x": [60],
    "type": [{"type": "Al/St 240/40 2-bundle 220.0", "length": 200}],
    "num_parallel": [2, {"type": "Al/St 240/40 2-bundle 220.0", "length": 200, "num_parallel": 2}],
    "carrier": [{"carrier": "overhead", "v_ang_max": 0.5}],
    "length": [50],
    "terrain_factor": [2],
}
TRIALS["Transformer"] |= {
    "x": [0.2],
    "type": [TYPED],
    "model": [{"model": "pi"}],
    "num_parallel": [2, TYPED | {"num_parallel": 2}],
    "tap_ratio": [1.2, TYPED | {"tap_ratio": 1.2}],
    "tap_side": [1],
    "tap_position": [5, TYPED | {"tap_position": 5}],
    "phase_shift": [2, -2, [2, 0, -1, 0], {"phase_shift": 1, "v_ang_max": 1.5}],
    "phase_shift_min": [-5],
    "phase_shift_max": [5],
}
DESCRIPTIONS = {"name", "bus", "bus0", "bus1", "type", "carrier"}

# What must give PyPSA's cost: as a value, and as a series too.
SERIES_APPLIED = {
    "Generator": "p_min_pu p_max_pu p_set marginal_cost efficiency",
    "StorageUnit": "p_min_pu p_max_pu marginal_cost",
    "Load": "p_set",
}
NOT_APPLIED = {
    "Generator": "maintainable e_sum_min",
    "StorageUnit": "marginal_cost_storage p_dispatch_set p_store_set spill_cost "
    "state_of_charge_set",
    "Store": "marginal_cost marginal_cost_quadratic marginal_cost_storage p_set e_set e_min_pu "
    "sign",
    "Link": " ".join([*SWITCHING, *COSTS, "delay"]),
    "Transformer": "phase_shift_min phase_shift_max",
}
# The component that a trial changes, in each of its places.
PLACES = {
    "Generator": ["gas"],
    "StorageUnit": ["battery"],
    "Store": ["tank", "wheel"],
    "Link": ["cable", "fill", "draw"],
    "Line": ["AB"],
    "Transformer": ["AC"],
    "Load": ["works"],
}


def network(changes):
    """Cheap power at A is short in the second and fourth hours, and the branches from it bind."""
    components = {}

    def add(kind, name, **given):
        components[name] = (kind, given | changes.get(name, {}))

    for name in "ABC":
        add("Bus", name, v_nom=220)
    add("Bus", "H", carrier="H2")
    add("Line", "AB", bus0="A", bus1="B", x=20, s_nom=45)
    add("Line", "BC", bus0="B", bus1="C", x=20, s_nom=200)
    add("Transformer", "AC", bus0="A", bus1="C", x=0.03, s_nom=60)
    add("Link", "cable", bus0="A", bus1="C", p_nom=15)
    add("Generator", "coal", bus="A", p_nom=130, marginal_cost=10)
    add("Generator", "gas", bus="C", p_nom=100, marginal_cost=50)
    add("Generator", "oil", bus="C", p_nom=400, marginal_cost=90)
    add("Generator", "diesel", bus="B", p_nom=400, marginal_cost=120)
    add("StorageUnit", "battery", bus="C", p_nom=20, max_hours=2)
    add("Store", "wheel", bus="B", e_nom=30 if "wheel" in changes else 4)
    add("Store", "tank", bus="H", e_nom=30)
    add("Link", "fill", bus0="C", bus1="H", p_nom=20, efficiency=0.8)
    add("Link", "draw", bus0="H", bus1="C", p_nom=12, efficiency=0.9)
    add("Load", "town", bus="C", p_set=[50, 190, 70, 210])
    add("Load", "works", bus="B", p_set=10)
    return components


def trials():
    for kind, attributes in TRIALS.items():
        for attribute, values in attributes.items():
            for value in values:
                change = value if isinstance(value, dict) else {attribute: value}
                yield from ((kind, attribute, name, change) for name in PLACES[kind])


def is_applied(kind, attribute, name, change):
    value = change.get(attribute)
    if change.get("committable") and {"ramp_limit_up", "ramp_limit_down"} & set(change):
        return "ramp_limit_start_up" in change and kind == "Generator"
    if isinstance(value, list) and attribute == "inflow":
        return min(value) >= 0
    if isinstance(value, list):
        return attribute in SERIES_APPLIED.get(kind, "").split()
    if name in ("fill", "draw") and attribute in ("p_set", "p_min_pu"):
        return value == 0  # A link that is forced, or gains on its way back, serves no store.
    if (name, attribute) == ("draw", "marginal_cost"):
        return True
    return attribute not in NOT_APPLIED.get(kind, "").split() and "extendable" not in attribute


def mix(seed):
    """Of applied attributes, but for those that one side refuses beside commitment or a series."""
    apart = ("marginal_cost_quadratic", "sign", "active", "p_nom_min")
    applied = [each for each in ALONE if is_applied(*each) and each[1] not in apart]
    applied = [each for each in applied if INF not in each[3].values()]
    of_units = [each for each in applied if each[0] == "Generator"]
    chance = random.Random(seed)
    changes = {}
    for _, _, name, change in (*chance.sample(of_units, 3), *chance.sample(applied, 4)):
        changes[name] = changes.get(name, {}) | change
    return changes


ALONE = list(trials())
MIXES = [mix(seed) for seed in range(120)]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    networks = [network({name: change}) for _, _, name, change in ALONE]
    return Islands(networks, tmp_path_factory.mktemp("alone"))


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return Islands(list(map(network, MIXES)), tmp_path_factory.mktemp("mixed"))


def ours(islands, k, folder):
    """The cost, which is NaN where there is no dispatch, and `not_kept`."""
    islands.export(k, folder)
    case = nedpf.load_case(folder)
    try:
        run = nedpf.solve_profile(case, line_limits=True, gap=1e-7)
    except nedpf.InfeasibleError:
        return NAN, " ".join(case.not_kept)
    return run.total_cost if run.met.all() else NAN, " ".join(run.not_kept)


def require_agreement(islands, k, cost, not_kept):
    theirs, x = islands.solve(k)
    pairs = [
        ("fill Link-p", "draw Link-p"),
        ("battery StorageUnit-p_store", "battery StorageUnit-p_dispatch"),
    ]
    wastes = any(np.minimum(x.get(a, 0), x.get(b, 0)).max() > 1e-6 for a, b in pairs)
    if wastes and "at once" in not_kept:
        assert not cost < theirs - 1e-3
    else:
        assert cost == approx(theirs, rel=1e-6, nan_ok=True), not_kept


@pytest.mark.parametrize("kind", TRIALS)
def test_every_attribute_has_a_trial(kind):
    defaults = pypsa.Network().components[kind].defaults
    inputs = set(defaults.index[defaults.status.str.startswith("Input")])
    assert inputs - DESCRIPTIONS - set(TRIALS[kind]) == set()


@pytest.mark.parametrize("k", range(len(ALONE)), ids=[f"{each[2]}-{each[3]}" for each in ALONE])
def test_an_attribute_is_applied_or_named(alone, tmp_path, k):
    cost, not_kept = ours(alone, k, tmp_path)
    words = (ALONE[k][1].removesuffix("_extendable"), "other carriers", "floor")
    if is_applied(*ALONE[k]) or not any(word in not_kept for word in words):
        require_agreement(alone, k, cost, not_kept)


@pytest.mark.parametrize(
    ("weights", "applies"),
    [
        ({"objective": 3, "stores": 3, "generators": 3}, True),
        ({"objective": 0.25, "stores": 0.25, "generators": 2}, True),
        (dict.fromkeys(("objective", "stores", "generators"), (1, 3, 2, 1)), True),
        ({"objective": 365}, False),
        ({"generators": (1, 3, 2, 1)}, False),
    ],
)
def test_weights_are_applied_or_named(tmp_path, tmp_path_factory, weights, applies):
    changes = {"gas": {"e_sum_max": 40}}
    islands = Islands([network(changes)], tmp_path_factory.mktemp("weights"), weights)
    cost, not_kept = ours(islands, 0, tmp_path)
    assert ("weights" not in not_kept) == applies
    if applies:
        require_agreement(islands, 0, cost, not_kept)


@pytest.mark.parametrize("k", range(len(MIXES)))
def test_applied_attributes_agree_in_combination(mixed, tmp_path, k):
    try:
        cost, not_kept = ours(mixed, k, tmp_path)
    except nedpf.InputError as error:
        pytest.skip(f"It is refused: {error}")
    if any(words in not_kept for words in ("not applied", "not held", "trips", "left out")):
        pytest.skip(not_kept)
    print(MIXES[k])
    require_agreement(mixed, k, cost, not_kept)
