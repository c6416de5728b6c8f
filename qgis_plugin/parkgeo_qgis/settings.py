"""The command's settings as the dialogs show them, in groups that the tools share."""

from .options import (
    Choice,
    Count,
    Crs,
    Field,
    File,
    Layer,
    Lines,
    Number,
    Point,
    Polygons,
    Switch,
    Text,
)

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FOUND = "Left blank, the column is found from its name and contents."
_OVERRIDES = "A value here applies to every block, in place of what the meters say."

PLACE = (
    Text(
        "CITY",
        "City, to download its streets",
        'Such as "Urbana, IL", or an OpenStreetMap id such as R126133. Needs the internet.',
    ),
    File(
        "STREETS",
        "Or streets from a file",
        "An OpenStreetMap extract, a GraphML file from OSMnx, or Overpass JSON.",
        kinds="Streets (*.pbf *.osm *.bz2 *.gz *.xml *.graphml *.json)",
    ),
    Switch("EXAMPLE", "Or try the built-in example, Helsinki", passes="--example=helsinki"),
    Layer(
        "METERS",
        "Meters",
        "Points, kerb lines, bays, a table with coordinates, or the blocks of an earlier run. "
        "Left blank, paid parking is taken from OpenStreetMap.",
    ),
    Field("PRICE_FIELD", "Field with the price", _FOUND),
    Field("SPACES_FIELD", "Field with the number of spaces", _FOUND),
    Polygons(
        "BOUNDARY", "Only blocks inside these polygons", "Routes may still leave the polygons."
    ),
    *(
        Field(f"{role}_FIELD", f"Field with the {meaning}", _FOUND, advanced=True)
        for role, meaning in {
            "ID": "meter's id",
            "STREET": "street name",
            "STATUS": "status",
            "TIME_LIMIT": "longest stay allowed",
            "HOURS": "paid hours",
            "OCCUPANCY": "occupancy",
            "X": "longitude or easting",
            "Y": "latitude or northing",
        }.items()
    ),
    Lines(
        "COLUMN",
        "Other fields, one ROLE=NAME on each line",
        "Such as mean_stay=STAY, time_limit=MAX:minutes, or price=none to ignore a column.",
        advanced=True,
    ),
    Crs("CRS", "CRS of the meters", "For a table or layer that has none.", advanced=True),
    Polygons("PAID_ZONE", "Paid zone", "Every street inside counts as metered.", advanced=True),
    Layer(
        "DEMAND",
        "Demand survey",
        "Arrivals or occupancy, and stays, by meter, block or street.",
        advanced=True,
    ),
    Switch(
        "NO_GUESS",
        "Do not guess where meters are",
        "With no meters and none in OpenStreetMap, a city's centre is assumed to be metered.",
        advanced=True,
    ),
    Number(
        "MAX_SNAP_M",
        "Snap distance, in metres",
        "Kerb meters farther from a street are skipped.",
        default="30",
        advanced=True,
    ),
)

DRIVERS = (
    Number("FINE", "Fine for one ticket", _OVERRIDES, default="20"),
    Number("PRICE", "Price of an hour's parking", f"{_OVERRIDES} With neither, it is 1."),
    Number(
        "MAX_VIOLATION",
        "Limit on violations",
        "The share of spaces in violation: 0.002 is 2 in 1,000.",
        default="0.002",
    ),
    Number("FALLBACK_PRICE", "Price for meters that state none", advanced=True),
    Number("ARRIVAL_RATE", "Arrivals a space an hour", _OVERRIDES, default="0.45", advanced=True),
    Number("OCCUPANCY", "Or the share of time a space is taken", _OVERRIDES, advanced=True),
    Number("MEAN_STAY", "Mean stay, in hours", _OVERRIDES, default="1.19", advanced=True),
    Number(
        "STAY_SPREAD",
        "Spread of stays",
        "Their standard deviation over their mean.",
        default="0.2",
        advanced=True,
    ),
    Choice(
        "STAY_DISTRIBUTION",
        "Shape of stays",
        default="normal",
        advanced=True,
        choices=("normal", "lognormal", "gamma"),
    ),
    Choice(
        "VIOLATION_MEASURE",
        "Measure of violation",
        "time-share is what a street survey would count.",
        default="per-stay",
        advanced=True,
        choices=("per-stay", "time-share"),
    ),
    Choice(
        "TICKETING",
        "Tickets in one stay",
        "A ticket at every patrol, or only one.",
        default="repeated",
        advanced=True,
        choices=("repeated", "once"),
    ),
)

PATROLS = (
    Choice("MODE", "How officers move", default="drive", choices=("drive", "walk")),
    Point("DEPOT", "Depot", "Where tours start. Left blank, it is the middle of the blocks."),
    Number("WAGE", "An officer's cost an hour", default="19.92"),
    Number(
        "VEHICLE_COST_PER_MILE",
        "Fuel and upkeep a mile",
        "0 on foot.",
        default="0.55",
        advanced=True,
    ),
    Number("SPEED_MPH", "Patrol speed, in mph", "3 on foot.", default="20", advanced=True),
    Number("SECONDS_PER_SPACE", "Seconds to check one space", default="10", advanced=True),
    Text(
        "FREQUENCIES",
        "Patrols an hour to choose from",
        "A list, such as 1/2,1,2. Left blank, from 1/3 to 2.",
        advanced=True,
    ),
    Count("MAX_ROUTES", "Most routes", advanced=True),
    Number("MAX_TOUR_MINUTES", "Longest tour, in minutes", default="120", advanced=True),
    Number("MAX_TOUR_MILES", "Longest tour, in miles", advanced=True),
    Switch(
        "EACH_SIDE",
        "Give each side of a street its own pass",
        "For foot patrols, and cars that check only one kerb.",
        advanced=True,
    ),
    Choice(
        "DRIVING_SIDE",
        "Traffic keeps to",
        default="right",
        advanced=True,
        choices=("right", "left"),
    ),
)

SHIFT = (
    Text("SHIFT", "Shift", "On the 24-hour clock. It may pass midnight.", default="08:00-17:00"),
    Number("BREAK_MINUTES", "Break, in minutes", default="30", advanced=True),
    Choice(
        "DAY",
        "Weekday",
        "The day whose paid hours apply.",
        default="monday",
        advanced=True,
        choices=_WEEKDAYS,
    ),
    Number("CITATION_COST", "Cost of processing one ticket", default="2", advanced=True),
)

STAFFING = (
    Count(
        "OFFICERS",
        "Officers available",
        "Finds the fewest violations that this many can reach. Left blank, the plan meets the "
        "limit on violations and tells you how many officers that takes.",
    ),
    Switch(
        "MIXED_ROUNDS",
        "Mixed rounds: pass quiet blocks less often",
        "An officer's successive tours differ. Cannot be used with a number of officers.",
    ),
    Count(
        "DAYS",
        "Days of timetables",
        "Each day's differs, so that drivers cannot learn it.",
        default="1",
        advanced=True,
    ),
    Switch("NET_COST", "Minimise cost less meter and fine revenue", advanced=True),
    Switch(
        "SEARCH_CURVE",
        "Route every point of the staffing curve",
        "Slower, and closer than the estimates used otherwise.",
        advanced=True,
    ),
)

SEARCH = (
    Number(
        "TIME_LIMIT",
        "Time limit of the search, in seconds",
        "Left blank, it grows with the city, up to 60.",
    ),
    Count("SEED", "Random seed", default="0", advanced=True),
    Count(
        "ITERATIONS", "Steps of the search", "With this, a seed repeats its plan.", advanced=True
    ),
)

WORDING = (
    Text("TITLE", "Name of the place on every page", advanced=True),
    Text("CURRENCY", "Currency symbol", default="$", advanced=True),
    Choice("UNITS", "Distances shown in", default="miles", advanced=True, choices=("miles", "km")),
)

REPORT = (
    Polygons("NEIGHBOURHOODS", "Neighbourhoods", "For the report's coverage table.", advanced=True),
    Count("DAYS_PER_YEAR", "Days patrolled in a year", default="260", advanced=True),
    Text("TILES", "Online background map", "osm, or a {z}/{x}/{y} address.", advanced=True),
)

CONFIG = File(
    "CONFIG",
    "Settings file",
    "Any of parkgeo's settings, in TOML. What you fill in here overrides it.",
    advanced=True,
    kinds="Settings (*.toml)",
)
