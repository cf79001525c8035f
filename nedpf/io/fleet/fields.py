"""The one table of a fleet's fields, behind the reader, the editor, the template and exports."""

from dataclasses import dataclass

from nedpf.model.currency import DOLLAR, in_currency


@dataclass(frozen=True)
class Field:
    """`kinds` are the measures that it may be given in; `-` is none. Early aliases rank higher."""

    key: str
    unit: str
    help: str
    kinds: str = "-"
    aliases: str = ""

    def label(self, currency: str = DOLLAR) -> str:
        """As a header, such as `b (€/MWh)`."""
        return f"{self.key} ({in_currency(self.unit, currency)})" if self.unit else self.key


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

NATIVE = (
    Field(
        "name",
        "",
        "The unit's name. Adjoining rows with one name are the ranges of one unit",
        aliases="name unitname generatorname genname genuid unit generator gen genset "
        "generatingunit plantname plant powerplant station powerstation resource asset label "
        "unitid generatorid genid uid duid id unitno unitnumber genno nom nombre set",
    ),
    Field("p_min", "MW", "Minimum output", "- power", _MIN),
    Field("p_max", "MW", "Maximum output", "- power", _MAX),
    Field(
        "a",
        "$/MW²h",
        "Quadratic cost term",
        _TERM,
        "c2 a2 k2 cp2 quadratic quad marginalquadratic square squared",
    ),
    Field(
        "b",
        "$/MWh",
        "Linear cost term, or the one price",
        _TERM,
        "c1 a1 k1 cp1 linear lin marginal marginalprice mc srmc var variable incremental energy "
        "energyprice price offer offerprice bid bidprice running operating generation production "
        "unitcost cost",
    ),
    Field(
        "c",
        "$/h",
        "No-load cost",
        _TERM,
        "c0 a0 k0 cp0 noload nl nlc constant const standby fixed intercept k",
    ),
    Field(
        "in_service",
        "",
        "Whether the unit can run",
        aliases="inservice available active online enabled on availability genstatus status",
    ),
    Field(
        "bus",
        "",
        "The unit's bus in the network",
        aliases="bus busid busno busnumber genbus node",
    ),
    Field("alias", "", "A second name, such as the plant's own", aliases="alias"),
    Field(
        "fuel",
        "",
        "Fuel or technology",
        aliases="fuel fueltype carrier primaryfuel technology tech unittype type",
    ),
    Field("fuel_use_a", "", "Quadratic term of the fuel burned in an hour"),
    Field("fuel_use_b", "", "Fuel burned for each MWh. Its cost is added to b"),
    Field("fuel_use_c", "", "Fuel burned in an hour at no load. Its cost is added to c"),
    Field("fuel_unit", "", "What fuel is counted in, such as L or MMBtu"),
    Field(
        "fuel_price",
        "$/unit of fuel",
        "Fuel price. Beside a heat rate it is per MMBtu, unless its header says otherwise",
        "- cost/heat cost1",
        "fuelprice fuelcost gasprice dieselprice priceoffuel fuel price cost",
    ),
    Field(
        "p_start",
        "MW",
        "Where the search begins",
        "- power",
        "pstart pinit pinitial pg0 startoutput initialoutput mwinj",
    ),
    Field("cubic", "$/MW³h", "Cubic cost term", _TERM, "cubic c3 a3 k3"),
    Field("e", "$/h", "Height of the valve-point ripple", "- cost0 heat0", "e ei valvee"),
    Field("f", "rad/MW", "Frequency of the valve-point ripple", "- unknown", "f fi valvef"),
    Field(
        "zones",
        "MW",
        "Prohibited zones, such as 210-240;350-380",
        "- power",
        "zones prohibitedzones prohibitedoperatingzones prohibitedzone poz pozs forbiddenzones",
    ),
    Field(
        "p_prev",
        "MW",
        "The last period's output, around which the ramps narrow the limits",
        "- power",
        "pprev pprevious previousoutput prevoutput previous p0 pi0",
    ),
    Field(
        "ramp_up",
        "MW/h",
        "Fastest rise; blank is unlimited",
        _RAMP,
        "rampup rampuprate rampuplimit ramprateup maxrampup upramp ur uri ru ramplimitup rgmax",
    ),
    Field(
        "ramp_down",
        "MW/h",
        "Fastest fall; blank is unlimited",
        _RAMP,
        "rampdown rampdownrate rampdownlimit rampratedown maxrampdown rampdn downramp dr dri rd "
        "ramplimitdown rgmin",
    ),
    Field(
        "per_period",
        "",
        "Whether its ramps and times count periods, not hours",
        aliases="perperiod",
    ),
    Field(
        "reserve_max",
        "MW",
        "The most spinning reserve that it may hold; blank is all its headroom",
        "- power",
        "reservemax maxreserve reservelimit reservecapacity spinningreserve",
    ),
    Field(
        "co2",
        "t/MWh",
        "CO2 emission rate",
        "- mass1 mass/heat",
        "co2 co2rate co2intensity co2emissions emissionsco2 co2factor emissionrate emissionfactor "
        "carbonintensity emissions",
    ),
    Field("co2_a", "t/MW²h", "Quadratic term of the emissions", "- mass2"),
    Field("co2_c", "t/h", "Emissions at no load", "- mass0"),
    Field("q_min", "MVAr", "Least reactive output, for an AC optimal power flow", aliases="qmin"),
    Field("q_max", "MVAr", "Most reactive output, for an AC optimal power flow", aliases="qmax"),
    # The headers of the fields from here on are in columns/over_time.py.
    Field("must_run", "", "Whether it may not switch off"),
    Field("min_up", "h", "Least time on, once started", _TIME),
    Field("min_down", "h", "Least time off, once stopped", _TIME),
    Field("start_cost", "$", "Cost of each start", _START_COST),
    Field(
        "warm_start_cost",
        "$",
        "The cost instead, after more than warm_after hours off",
        _START_COST,
    ),
    Field("warm_after", "h", "Time off after which a start is warm", _TIME),
    Field(
        "cold_start_cost",
        "$",
        "The cost instead, after more than cold_after hours off",
        _START_COST,
    ),
    Field("cold_after", "h", "Time off after which a start is cold", _TIME),
    Field("start_fuel", "", "Fuel for each start. Its cost is added to the start's"),
    Field("warm_start_fuel", "", "The fuel instead, for a warm start"),
    Field("cold_start_fuel", "", "The fuel instead, for a cold start"),
    Field("stop_cost", "$", "Cost of each stop", _START_COST),
    Field("initial_hours", "h", "Time on (+) or off (-) before the first period", _TIME),
    Field("ramp_start", "MW", "The most output in the first period on", "- power share"),
    Field("ramp_stop", "MW", "The most output in the last period on", "- power share"),
    Field(
        "energy_mwh",
        "MWh",
        "Makes the unit a store, which charges down to its negative p_min",
        "- energy",
    ),
    Field(
        "charge_efficiency", "", "Share of the energy taken that is stored; blank is 1", "- share"
    ),
    Field(
        "discharge_efficiency",
        "",
        "Share of the energy released that is delivered; blank is 1",
        "- share",
    ),
    Field(
        "energy_start_mwh", "MWh", "The level at the start; blank is half full", "- energy share"
    ),
    Field(
        "energy_end_mwh",
        "MWh",
        "The least level at the end; blank is the starting level",
        "- energy share",
    ),
    Field("standing_loss", "", "Share of a store's level that is lost in an hour", "- share"),
    Field("cyclic", "", "Whether a store's first level is free, and it ends there"),
    Field("max_by_profile", "", "Whether a p_max of 0 gives way to the MW available in a profile"),
)
# Other ways to give the same things. They are read, and written back as native fields.
DERIVED = (
    Field("p_min_pu", "", "Minimum output as a share of the maximum", "share", _MIN),
    Field(
        "p_max_pu",
        "",
        "Available share of the maximum",
        "- share",
        "pmax cf capacityfactor availability available",
    ),
    Field("count", "", "How many identical units the row stands for"),
    Field("efficiency", "", "Output as a share of the fuel's energy", "- share", "efficiency η"),
    Field(
        "heat_rate",
        "MMBtu/MWh",
        "Heat rate",
        "- heat1",
        "heatrate hr averageheatrate avgheatrate incrementalheatrate netheatrate",
    ),
    Field(
        "vom",
        "$/MWh",
        "Variable operation and maintenance cost",
        "- cost1",
        "vom variableom varom voc om variableoandm vomcharge",
    ),
    Field(
        "cost_equation",
        "$/h",
        "Cost as a polynomial in P, typed as text",
        "- cost0",
        "costfunction costequation costcurve fuelcostfunction fuelcostequation fuelcostcurve "
        "equation function polynomial formula curve cp fp",
    ),
    Field(
        "heat_equation",
        "MMBtu/h",
        "Heat input as a polynomial in P, typed as text",
        "- heat0",
        "heatrateequation heatratecurve heatratefunction heatinput heatcurve heatequation "
        "inputoutputcurve iocurve hp",
    ),
    Field("ramp", "MW/h", "Fastest rise and fall", _RAMP, "ramp ramprate ramplimit maxramp"),
    Field("ramp_pu", "", "Fastest rise and fall in an hour, as a share of the maximum", "share"),
    Field("ramp_up_pu", "", "Fastest rise in an hour, as a share of the maximum", "share"),
    Field("ramp_down_pu", "", "Fastest fall in an hour, as a share of the maximum", "share"),
    Field("cold_start_hours", "h", "Time off past min_down after which a start is cold", _TIME),
    Field("initial_state", "", "On or off before the first period, or signed hours", _TIME),
    Field("start_heat", "MMBtu", "Fuel for each start, at the fuel price", "- heat0"),
    Field("energy_budget_mwh", "MWh", "The most energy over a whole run", "- energy"),
    Field("round_trip_efficiency", "", "Share of the energy taken that comes back", "- share"),
)
FIELDS = {field.key: field for field in (*NATIVE, *DERIVED)}
CORE = ("name", "p_min", "p_max", "a", "b", "c")
TEXT_FIELDS = (
    "name",
    "alias",
    "in_service",
    "per_period",
    "must_run",
    "cyclic",
    "max_by_profile",
    "bus",
    "fuel",
    "fuel_unit",
    "zones",
    "cost_equation",
    "heat_equation",
)
# The cost terms, by their power of P.
TERMS = ("c", "b", "a", "cubic")
FUEL_TERMS = ("fuel_use_c", "fuel_use_b", "fuel_use_a")
EMISSION_TERMS = ("co2_c", "co2", "co2_a")
