"""The fields of a unit. The fleet, its reader and editor, exports and reports follow from these."""

from dataclasses import dataclass
from functools import partial

from nedpf.base.arrays import Bools, Floats
from nedpf.model.schema.field import (
    BUILDING,
    FLAG,
    NUMBER,
    STORAGE,
    SWITCHING,
    TEXT,
    Field,
    flag,
    number,
    text,
    zone_list,
)

Zones = tuple[tuple[float, float], ...]
_MIN = (
    "pmin pgmin pgimin pimin minoutput minimumoutput min minimum minp minpower minimumpower "
    "powermin outputmin mingen mingeneration minimumgeneration genmin gmin minload minimumload "
    "minstablelevel minstable minstablegeneration minimumstablegeneration minimumstablelevel msg "
    "mincapacity minimumcapacity mincap capmin capacitymin lower lowerlimit lowerbound lb pminimum "
    "minlimit minimumlimit ecomin economicmin economicminimum lsl mwmin plow"
)
_MAX = (
    "pmax pgmax pgimax pimax maxoutput maximumoutput max maximum maxp maxpower maximumpower "
    "powermax outputmax maxgen maxgeneration maximumgeneration genmax gmax maxload maximumload "
    "upper upperlimit upperbound ub pmaximum maxlimit maximumlimit ecomax economicmax "
    "economicmaximum hsl mwmax phigh maxcapacity maximumcapacity maxcap capmax capacitymax pnom "
    "capacity netcapacity installedcapacity ratedcapacity ratedpower nameplatecapacity nameplate "
    "existingcap cap rating size limit"
)
_TERM = "- cost0 cost1 cost2 cost3 heat0 heat1 heat2 heat3"
_TIME = "- time"
_START_COST = "- money cost1"
_RAMP = "- ramp power share"
_START = "(start(up|ing)?|su|(turn|switch)on)"
_STOP = "(stop(ping)?|shut(down|off)|sd|(turn|switch)off)"
_HOURS = "(times?|duration|period)?(h|hrs?|hours?)?"
_LEAST = "min(imum)?"
_EFFICIENCY = "eff(iciency)?"
_FIRST = "(ini|init|initial|start|starting)"
_LAST = "(end|final|terminal)"
_LEVEL = "(energy|storage|stored|storedenergy|level|storagelevel|energylevel)"
_CHARGE = "(soc|stateofcharge|charge)"
_SOC = "(soc|stateofcharge)"
_MOST = "max(imum)?"
_BUILD = f"build{_MOST}|{_MOST}(build|new|added|expansion)(capacity|power|energy)?"
_CAPITAL = "(capex|capital|investment|installed|overnight(capital)?)(costs?)?"
_untitled = partial(Field, "")


def _start_cost(heat: str) -> str:
    return f"{heat}{_START}(costs?)?|{_START}{heat}(costs?)?|{_START}costs?{heat}|{heat}cost"


def _least_time(state: str) -> str:
    return f"{_LEAST}(time)?{state}{_HOURS}|({state}time|time{state}|t{state}){_LEAST}|tmin{state}"


@dataclass(frozen=True, eq=False)
class UnitFields:
    """The native table's columns, in order.

    Those with a type are a fleet's attributes, with an entry for each unit. A blank number is NaN.
    The rest are in its names and its curves.
    """

    name = Field(
        "Name",
        "",
        "The unit's name. Adjoining rows with one name are the ranges of one unit",
        aliases="name unitname generatorname genname genuid unit generator gen genset "
        "generatingunit plantname plant powerplant station powerstation resource asset label "
        "unitid generatorid genid uid duid id unitno unitnumber genno nom nombre set",
        form=TEXT,
    )
    p_min = Field("Minimum", "MW", "Minimum output", "- power", _MIN, scales=1)
    p_max = Field("Maximum", "MW", "Maximum output", "- power", _MAX, scales=1)
    a = Field(
        "Quadratic cost",
        "$/MW²h",
        "Quadratic cost term",
        _TERM,
        "c2 a2 k2 cp2 quadratic quad marginalquadratic square squared",
        scales=-1,
    )
    b = Field(
        "Linear cost",
        "$/MWh",
        "Linear cost term, or the one price",
        _TERM,
        "c1 a1 k1 cp1 linear lin marginal marginalprice mc srmc var variable incremental energy "
        "energyprice price offer offerprice bid bidprice running operating generation production "
        "unitcost cost",
    )
    c = Field(
        "No-load cost",
        "$/h",
        "No-load cost",
        _TERM,
        "c0 a0 k0 cp0 noload nl nlc constant const standby fixed intercept k",
        scales=1,
    )
    in_service: Bools = flag(
        "In service",
        "Whether the unit can run",
        aliases="inservice available active online enabled on availability genstatus status",
        default=True,
    )
    bus: tuple[str, ...] = text(
        "Bus", "The unit's bus in the network", aliases="bus busid busno busnumber genbus node"
    )
    alias: tuple[str, ...] = text(
        "Alias", "A second name, such as the plant's own", aliases="alias"
    )
    fuel: tuple[str, ...] = text(
        "Fuel",
        "Fuel or technology",
        aliases="fuel fueltype carrier primaryfuel technology tech unittype type",
    )
    fuel_use_a = Field(
        "Fuel use per MW²h", "", "Quadratic term of the fuel burned in an hour", scales=-1
    )
    fuel_use_b = Field("Fuel use per MWh", "", "Fuel burned for each MWh. Its cost is added to b")
    fuel_use_c = Field(
        "No-load fuel per hour",
        "",
        "Fuel burned in an hour at no load. Its cost is added to c",
        scales=1,
    )
    fuel_unit: tuple[str, ...] = text("Unit of fuel", "What fuel is counted in, such as L or MMBtu")
    fuel_price: Floats = number(
        "Fuel price",
        "$/unit of fuel",
        "Fuel price. Beside a heat rate it is per MMBtu, unless its header says otherwise",
        "- cost/heat cost1",
        "fuelprice fuelcost gasprice dieselprice priceoffuel fuel price cost",
    )
    p_start: Floats = number(
        "Starting point",
        "MW",
        "Where the search begins",
        "- power",
        "pstart pinit pinitial pg0 startoutput initialoutput mwinj",
        scales=1,
        signed=True,
    )
    cubic = Field("Cubic cost", "$/MW³h", "Cubic cost term", _TERM, "cubic c3 a3 k3", scales=-2)
    e = Field(
        "Valve-point amplitude",
        "$/h",
        "Height of the valve-point ripple",
        "- cost0 heat0",
        "e ei valvee",
        scales=1,
    )
    f = Field(
        "Valve-point frequency",
        "rad/MW",
        "Frequency of the valve-point ripple",
        "- unknown",
        "f fi valvef",
        scales=-1,
    )
    zones: tuple[Zones, ...] = zone_list(
        "Prohibited zones",
        "MW",
        "Prohibited zones, such as 210-240;350-380",
        "- power",
        "zones prohibitedzones prohibitedoperatingzones prohibitedzone poz pozs forbiddenzones",
        scales=1,
    )
    p_prev: Floats = number(
        "Previous output",
        "MW",
        "The last period's output, around which the ramps narrow the limits",
        "- power",
        "pprev pprevious previousoutput prevoutput previous p0 pi0",
        scales=1,
        signed=True,
    )
    ramp_up: Floats = number(
        "Ramp up",
        "MW/h",
        "Fastest rise; blank is unlimited",
        _RAMP,
        "rampup rampuprate rampuplimit ramprateup maxrampup upramp ur uri ru ramplimitup rgmax",
        scales=1,
        is_limit=True,
    )
    ramp_down: Floats = number(
        "Ramp down",
        "MW/h",
        "Fastest fall; blank is unlimited",
        _RAMP,
        "rampdown rampdownrate rampdownlimit rampratedown maxrampdown rampdn downramp dr dri rd "
        "ramplimitdown rgmin",
        scales=1,
        is_limit=True,
    )
    per_period: Bools = flag(
        "Ramps and times count periods",
        "Whether its ramps and times count periods, not hours",
        aliases="perperiod",
    )
    reserve_max: Floats = number(
        "Maximum reserve",
        "MW",
        "The most reserve that it may hold upward; blank is all its headroom",
        "- power",
        "reservemax maxreserve reservelimit reservecapacity spinningreserve",
        scales=1,
        is_limit=True,
    )
    reserve_offer: Floats = number(
        "Reserve offer",
        "$/MWh",
        "What each MW of reserve that it holds costs for an hour",
        "- cost1",
        "reserveoffer reservebid reservecost",
        default=0.0,
    )
    reserve_class: tuple[str, ...] = text(
        "Reserve class", "A name by which a table of reserves may call it, together with others"
    )
    co2: Floats = number(
        "CO2",
        "t/MWh",
        "CO2 emission rate",
        "- mass1 mass/heat",
        "co2 co2rate co2intensity co2emissions emissionsco2 co2factor emissionrate emissionfactor "
        "carbonintensity emissions",
        signed=True,
    )
    co2_a: Floats = number(
        "CO2, quadratic",
        "t/MW²h",
        "Quadratic term of the emissions",
        "- mass2",
        scales=-1,
        signed=True,
    )
    co2_c: Floats = number(
        "CO2 at no load", "t/h", "Emissions at no load", "- mass0", scales=1, signed=True
    )
    q_min: Floats = number(
        "Minimum reactive",
        "MVAr",
        "Least reactive output, for an AC optimal power flow",
        aliases="qmin",
        scales=1,
        signed=True,
    )
    q_max: Floats = number(
        "Maximum reactive",
        "MVAr",
        "Most reactive output, for an AC optimal power flow",
        aliases="qmax",
        scales=1,
        signed=True,
    )
    must_run: Bools = flag(
        "Must run", "Whether it may not switch off", words="(is)?mustrun(status|flag|unit)?"
    )
    min_up: Floats = number(
        "Minimum up time",
        "h",
        "Minimum up time, once started",
        _TIME,
        words=f"mut|{_least_time('(up|on(line)?|run(ning)?|operati(on|ng))')}",
        topic=SWITCHING,
    )
    min_down: Floats = number(
        "Minimum down time",
        "h",
        "Minimum down time, once stopped",
        _TIME,
        words=f"mdt|{_least_time('(down|dn|off(line)?)')}",
        topic=SWITCHING,
    )
    start_cost: Floats = number(
        "Start-up cost",
        "$",
        "Cost of each start",
        _START_COST,
        words=f"{_START}costs?|startup|c(osts?(of|per)?)?{_START}|suc|hsc|{_start_cost('hot')}",
        measured="start",
        scales=1,
        topic=SWITCHING,
    )
    warm_start_cost: Floats = number(
        "Warm start",
        "$",
        "The cost instead, after more than warm_after hours off",
        _START_COST,
        words=_start_cost("warm"),
        scales=1,
        topic=SWITCHING,
    )
    warm_after: Floats = number(
        "Warm after",
        "h",
        "Time off after which a start is warm",
        _TIME,
        words=f"warm{_START}?after",
        topic=SWITCHING,
    )
    cold_start_cost: Floats = number(
        "Cold start",
        "$",
        "The cost instead, after more than cold_after hours off",
        _START_COST,
        words=f"csc|{_start_cost('cold')}",
        scales=1,
        topic=SWITCHING,
    )
    cold_after: Floats = number(
        "Cold after",
        "h",
        "Time off after which a start is cold",
        _TIME,
        words=f"cold{_START}?after",
        topic=SWITCHING,
    )
    start_fuel: Floats = number(
        "Start-up fuel",
        "",
        "Fuel for each start. Its cost is added to the start's",
        scales=1,
        topic=SWITCHING,
    )
    warm_start_fuel: Floats = number(
        "Warm start fuel", "", "The fuel instead, for a warm start", scales=1, topic=SWITCHING
    )
    cold_start_fuel: Floats = number(
        "Cold start fuel", "", "The fuel instead, for a cold start", scales=1, topic=SWITCHING
    )
    stop_cost: Floats = number(
        "Shut-down cost",
        "$",
        "Cost of each stop",
        _START_COST,
        words=f"{_STOP}costs?|c(osts?(of|per)?)?{_STOP}|shutdown|sdc",
        measured="stop",
        scales=1,
        topic=SWITCHING,
    )
    initial_hours: Floats = number(
        "Initial state",
        "h",
        "Time on (+) or off (-) before the first period",
        _TIME,
        words="ini(t|tial)?(hours|hrs)",
        signed=True,
        topic=SWITCHING,
    )
    ramp_start: Floats = number(
        "Start-up ramp",
        "MW",
        "The most output in the first period on",
        "- power share",
        words=f"ramp{_START}(limit)?|{_START}ramp(limit)?",
        measured=f"{_START}(limit|capability)",
        scales=1,
        is_limit=True,
        topic=SWITCHING,
    )
    ramp_stop: Floats = number(
        "Shut-down ramp",
        "MW",
        "The most output in the last period on",
        "- power share",
        words=f"ramp{_STOP}(limit)?|{_STOP}ramp(limit)?",
        measured="shutdown(limit|capability)",
        scales=1,
        is_limit=True,
        topic=SWITCHING,
    )
    energy_mwh: Floats = number(
        "Storage",
        "MWh",
        "Makes the unit storage, which charges down to its negative p_min",
        "- energy",
        words="energymwh|energy(capacity|cap|rating)|storageenergy",
        measured="(storage|battery|reservoir)(capacity|cap|size|volume)?|capacity",
        scales=1,
        topic=STORAGE,
    )
    charge_efficiency: Floats = number(
        "Charging efficiency",
        "",
        "Share of the energy taken that is stored; blank is 1",
        "- share",
        words=f"charg(e|ing){_EFFICIENCY}|({_EFFICIENCY}|eta)charg(e|ing)",
        default=1.0,
        topic=STORAGE,
    )
    discharge_efficiency: Floats = number(
        "Discharging efficiency",
        "",
        "Share of the energy released that is delivered; blank is 1",
        "- share",
        words=f"discharg(e|ing){_EFFICIENCY}|({_EFFICIENCY}|eta)discharg(e|ing)",
        default=1.0,
        topic=STORAGE,
    )
    energy_start_mwh: Floats = number(
        "Initial level",
        "MWh",
        "The level at the start; blank is half full",
        "- energy share",
        words=f"energystartmwh|{_FIRST}{_LEVEL}|{_LEVEL}{_FIRST}",
        measured=f"{_FIRST}{_CHARGE}|{_CHARGE}({_FIRST}|0)",
        scales=1,
        topic=STORAGE,
    )
    energy_end_mwh: Floats = number(
        "Final level",
        "MWh",
        "The least level at the end; blank is the starting level",
        "- energy share",
        words=f"energyendmwh|{_LAST}{_LEVEL}|{_LEVEL}{_LAST}",
        measured=f"{_LAST}{_CHARGE}|{_CHARGE}{_LAST}",
        scales=1,
        topic=STORAGE,
    )
    standing_loss: Floats = number(
        "Standing loss",
        "",
        "Self-discharge: the share of the stored energy lost in an hour",
        "- share",
        words="standingloss(es)?",
        default=0.0,
        topic=STORAGE,
    )
    soc_min: Floats = number(
        "Minimum state of charge",
        "",
        "The least level, as a share of energy_mwh",
        "- share",
        words=f"{_LEAST}{_SOC}|{_SOC}{_LEAST}",
        default=0.0,
        topic=STORAGE,
    )
    soc_max: Floats = number(
        "Maximum state of charge",
        "",
        "The highest level, as a share of energy_mwh",
        "- share",
        words=f"{_MOST}{_SOC}|{_SOC}{_MOST}",
        default=1.0,
        topic=STORAGE,
    )
    cycles_per_day: Floats = number(
        "Cycles a day",
        "",
        "In each 24 hours, at most this times energy_mwh is drawn from the level",
        words=f"({_MOST})?((full)?cycles?(limit)?(per|a)?day|dailycycles?(limit)?)",
        is_limit=True,
        topic=STORAGE,
    )
    cyclic: Bools = flag(
        "Cyclic", "Whether storage ends at its first level, which is free", words="(is)?cyclic"
    )
    max_by_profile: Bools = flag(
        "Maximum from the profile",
        "Whether a p_max of 0 gives way to the MW available in a profile",
    )
    build_max_mw: Floats = number(
        "Most to build",
        "MW",
        "The most that sizing may add to p_max",
        "- power",
        words="buildmaxmw",
        measured=_BUILD,
        default=0.0,
        topic=BUILDING,
    )
    build_max_mwh: Floats = number(
        "Most storage to build",
        "MWh",
        "The most that sizing may add to energy_mwh",
        "- energy",
        words="buildmaxmwh",
        measured=_BUILD,
        default=0.0,
        topic=BUILDING,
    )
    capital_cost: Floats = number(
        "Capital cost",
        "$/MW",
        "The cost of each MW that is added",
        "- cost1",
        words="capitalcost",
        measured=f"(power)?{_CAPITAL}",
        default=0.0,
        topic=BUILDING,
    )
    energy_capital_cost: Floats = number(
        "Capital cost of storage",
        "$/MWh",
        "The cost of each MWh of storage that is added",
        "- cost/energy",
        words="energycapitalcost",
        measured=f"(energy|storage)?{_CAPITAL}",
        default=0.0,
        topic=BUILDING,
    )
    fixed_om: Floats = number(
        "Fixed O&M",
        "$/MW-year",
        "The yearly cost of each MW that is added",
        "- cost/year",
        words="fixedom",
        measured="(fixed|annual)?(om|oandm|opex)(cost)?s?|fom|fixedcosts?",
        default=0.0,
        topic=BUILDING,
    )
    lifetime: Floats = number(
        "Lifetime",
        "years",
        "Capital is spread over it as an annuity; blank is the study's years",
        words="(economic|technical|asset)?life(time)?(years?|yrs?|y|a)?",
        is_limit=True,
        topic=BUILDING,
    )


class _OtherWays:
    """To give the same things. They are read, and written back as native fields."""

    p_min_pu = _untitled("", "Minimum output as a share of the maximum", "share", _MIN)
    p_max_pu = _untitled(
        "",
        "Available share of the maximum",
        "- share",
        "pmax cf capacityfactor availability available",
    )
    count = _untitled(
        "",
        "How many identical units the row stands for",
        words="(n|nb|num|number|no|count)(of)?(identical)?(units|gen(erator|set)?s)|"
        "(unit)?count|anzahl",
    )
    efficiency = _untitled("", "Output as a share of the fuel's energy", "- share", "efficiency η")
    heat_rate = _untitled(
        "MMBtu/MWh",
        "Heat rate",
        "- heat1",
        "heatrate hr averageheatrate avgheatrate incrementalheatrate netheatrate",
    )
    vom = _untitled(
        "$/MWh",
        "Variable operation and maintenance cost",
        "- cost1",
        "vom variableom varom voc om variableoandm vomcharge",
    )
    cost_equation = _untitled(
        "$/h",
        "Cost as a polynomial in P, typed as text",
        "- cost0",
        "costfunction costequation costcurve fuelcostfunction fuelcostequation fuelcostcurve "
        "equation function polynomial formula curve cp fp",
        form=TEXT,
    )
    heat_equation = _untitled(
        "MMBtu/h",
        "Heat input as a polynomial in P, typed as text",
        "- heat0",
        "heatrateequation heatratecurve heatratefunction heatinput heatcurve heatequation "
        "inputoutputcurve iocurve hp",
        form=TEXT,
    )
    ramp = _untitled(
        "MW/h", "Fastest rise and fall", _RAMP, "ramp ramprate ramplimit maxramp", is_limit=True
    )
    ramp_pu = _untitled("", "Fastest rise and fall in an hour, as a share of the maximum", "share")
    ramp_up_pu = _untitled("", "Fastest rise in an hour, as a share of the maximum", "share")
    ramp_down_pu = _untitled("", "Fastest fall in an hour, as a share of the maximum", "share")
    cold_start_hours = _untitled(
        "h",
        "Time off past min_down after which a start is cold",
        _TIME,
        words=f"cold{_START}?(time|h|hrs?|hours?)|tcold|cs(h|t|hours?)",
        measured=f"cold{_START}",
    )
    initial_state = _untitled(
        "",
        "On or off before the first period, or signed hours",
        _TIME,
        words="ini(t|tial)?(status|state)",
    )
    start_heat = _untitled("MMBtu", "Fuel for each start, at the fuel price", "- heat0")
    energy_budget_mwh = _untitled(
        "MWh",
        "The most energy over a whole run",
        "- energy",
        words="esummax|max(imum)?energy|energy(max|budget|limit)",
        is_limit=True,
    )
    depth_of_discharge = _untitled(
        "",
        "The share of energy_mwh that may be used",
        "- share",
        words=f"({_MOST}|usable)?(dod|depthofdischarge)",
    )
    round_trip_efficiency = _untitled(
        "",
        "Share of the energy taken that comes back",
        "- share",
        words=f"(storage)?roundtrip({_EFFICIENCY})?|{_EFFICIENCY}roundtrip|rte",
    )


NATIVE = tuple(each for each in vars(UnitFields).values() if isinstance(each, Field))
_DERIVED = tuple(each for each in vars(_OtherWays).values() if isinstance(each, Field))
FIELDS = {field.key: field for field in (*NATIVE, *_DERIVED)}
HELD = tuple(FIELDS[key] for key in UnitFields.__annotations__)
FLAGS = tuple(field.key for field in HELD if field.form == FLAG)
TEXT_FIELDS = tuple(key for key, field in FIELDS.items() if field.form != NUMBER)
SWITCHING_NUMBERS = tuple(field.key for field in HELD if field.topic == SWITCHING)
STORE_NUMBERS = tuple(field.key for field in HELD if field.topic == STORAGE)
BUILDING_NUMBERS = tuple(field.key for field in HELD if field.topic == BUILDING)
CORE = ("name", "p_min", "p_max", "a", "b", "c")
START_COSTS = ("start_cost", "warm_start_cost", "cold_start_cost")
START_FUELS = ("start_fuel", "warm_start_fuel", "cold_start_fuel")
# The cost terms, by their power of P.
TERMS = ("c", "b", "a", "cubic")
FUEL_TERMS = ("fuel_use_c", "fuel_use_b", "fuel_use_a")
EMISSION_TERMS = ("co2_c", "co2", "co2_a")
