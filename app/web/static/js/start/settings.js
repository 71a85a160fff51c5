// The settings that the page offers, each with its place in a job and the value that applies unset.

const setting = (pointer, label, preset, more = {}) => ({ pointer, label, preset, ...more });

export const INPUTS = [
  {
    pointer: "/timetable",
    label: "Timetable",
    resource: "timetables",
    hint: "A spreadsheet of trips, or a zip of GTFS, VDV 452 or NeTEx.",
  },
  {
    pointer: "/passenger_counts",
    label: "Passenger counts",
    resource: "passenger-counts",
    hint: "Optional: the load of each trip.",
  },
  {
    pointer: "/fleet",
    label: "Fleet",
    resource: "fleets",
    hint: "Optional: bus types and depots.",
  },
  {
    pointer: "/deadheads",
    label: "Deadheads",
    resource: "deadheads",
    hint: "Optional: the times of empty runs.",
  },
  {
    pointer: "/map",
    label: "Road map",
    resource: "maps",
    hint: "Optional: an OpenStreetMap extract (.osm.pbf).",
  },
  {
    pointer: "/crew",
    label: "Duty rules",
    resource: "crews",
    hint: "Optional: duty types and relief points.",
  },
  {
    pointer: "/duties",
    label: "Today's duties",
    resource: "duties",
    hint: "Optional: a table, or TODS run events.",
  },
];

export const MODEL = setting("/model", "What may change", "sv-ft");
export const SECONDS = setting("/limits/seconds", "Search at most (seconds)", 120);
export const FIXED_LINES = setting("/retiming/fixed_lines", "Lines that must not move", []);
export const HUBS = setting("/retiming/hub_connections", "Keep today's connections at hubs", null);

export const TIMED = setting(
  "/retiming/timed_transfers",
  "Keep the timetable's timed transfers",
  true,
);
export const TRANSFERS = setting("/retiming/transfers", "Connections to keep", []);
export const TIED_LINES = setting("/retiming/tied_lines", "Lines that move together", []);
export const LINE_SHIFTS = setting("/retiming/line_max_shift_minutes", "Shifts by line", {});
export const STATION_LAYOVERS = setting(
  "/rules/station_layover_minutes",
  "Layovers by station",
  {},
);
export const LINE_SPREADS = setting(
  "/rules/line_split_headway_minutes",
  "Spread of a split by line",
  {},
);

export const HUB_WINDOW = [
  setting("/retiming/hub_connections/min_minutes", "Shortest wait at a hub (minutes)", 2),
  setting("/retiming/hub_connections/max_minutes", "Longest wait at a hub (minutes)", 8),
  setting("/retiming/hub_connections/min_lines", "Lines that make a hub", 3),
];

export const SHEETS = setting("/reading/sheets", "Sheet to read", {});
export const COLUMNS = setting("/reading/columns", "Columns to read", {});

/** By input, what a column may hold, by the readers' name for it. */
export const COLUMN_NAMES = {
  timetable: {
    line: "the line",
    from: "the first stop",
    to: "the last stop",
    departure: "the departure time",
    arrival: "the arrival time",
    id: "the trip's id",
    block: "today's block",
    km: "the kilometres",
    passengers: "the passengers",
    vehicle_type: "the type of bus",
    day_type: "the days",
  },
  passenger_counts: {
    trip: "the trip's id",
    line: "the line",
    departure: "the departure time",
    date: "the date",
    passengers: "the passengers",
  },
  deadheads: {
    from: "the first place",
    to: "the last place",
    minutes: "the minutes",
    km: "the kilometres",
  },
};

const typed = (form, unset, more) => ({ form, unset, ...more });
const AS_IT_SEEMS = ["", "As the file suggests"];

/** A `form` says how a field's text is read. Without one it is a number. */
export const READING = [
  setting("/reading/agencies", "Only these agencies", null, typed("texts", "all")),
  setting("/reading/lines", "Only these lines, by id", null, typed("texts", "all")),
  setting(
    "/reading/route_types",
    "GTFS route types to plan",
    null,
    typed("numbers", "buses; or such as 3, 11"),
  ),
  setting(
    "/reading/days",
    "Days of the table to plan",
    null,
    typed("texts", "those of the date", { suggestsExamples: true }),
  ),
  setting(
    "/reading/feed",
    "Feed in the zip",
    null,
    typed("text", "the largest", { suggestsExamples: true }),
  ),
  setting("/reading/station_radius_metres", "Stops count as one within (metres)", 150),
  setting("/reading/count_percentile", "Percentile of the counts", 85),
  setting("/reading/count_days", "Days that the counts add up", null, { unset: "as in the file" }),
  setting("/reading/encoding", "Code page", null, typed("text", "such as cp1250")),
  setting("/reading/time_zone", "Time zone", null, typed("text", "such as Europe/Amsterdam")),
  setting("/reading/decimal_mark", "Decimal mark", null, {
    choices: [AS_IT_SEEMS, [".", "A point: 1.5"], [",", "A comma: 1,5"]],
  }),
  setting("/reading/date_order", "Order in dates", null, {
    choices: [AS_IT_SEEMS, ["day_first", "Day first"], ["month_first", "Month first"]],
  }),
  setting("/reading/skip_hidden", "Leave out hidden rows and columns", false),
  setting("/reading/drop_copied_trips", "Leave out copied trips", false),
  setting("/reading/keep_empty_trips", "Plan garage runs as trips", false),
];

export const SEARCH = [
  setting("/limits/gap", "Stop at a proven gap of (0.01 is 1%)", 0.0001),
  setting("/limits/seed", "Random seed", 0),
  setting("/decomposition", "Of the waiting buses, the next to leave", "fewest_line_changes", {
    choices: [
      ["fewest_line_changes", "Stays on its line"],
      ["fifo", "Came first"],
      ["lifo", "Came last"],
    ],
  }),
];

export const RETIMING = [
  setting("/retiming/max_shift_minutes", "Shift up to (minutes)", 10),
  setting("/retiming/max_trip_shift_minutes", "Single trips also up to (minutes)", 0),
  setting("/retiming/cost_per_minute_shifted", "Price per minute shifted", 0),
  setting("/retiming/method", "Method", "anneal", {
    choices: [
      ["anneal", "Annealing"],
      ["paper", "The paper's annealing"],
      ["milp", "Exact, for a few lines"],
    ],
  }),
];

export const STUDY = [
  setting("/study/winter_percent", "More energy in winter (%)", 30),
  setting("/study/fuel_cost_per_km", "Diesel's fuel per km", 0),
  setting("/study/terminals", "Terminals with a charger, if you give none", 5),
  setting("/study/terminal_kw", "Their kW a point", 300),
];

export const UNKNOWN_RUNS = setting(
  "/estimates/unknown_minutes",
  "Empty runs with no known way (minutes)",
  null,
  { unset: "not driven" },
);

export const RULES = [
  setting("/rules/min_layover_minutes", "Least layover (minutes)", 0),
  setting("/rules/layover_percent", "Least layover (% of the trip)", 0),
  setting("/rules/min_depot_stay_minutes", "Least depot stay (minutes)", 0),
  setting("/rules/depot_return", "A bus returns to", "any", {
    choices: [
      ["any", "Any depot"],
      ["home", "Its own depot"],
    ],
  }),
  setting("/rules/passenger_buffer_percent", "Spare places (% of the load)", 0),
  setting("/rules/max_vehicles_per_trip", "Most buses on one trip", 3),
  setting("/rules/max_split_headway_minutes", "Spread a split over (minutes)", 60),
  setting("/estimates/speed_kmh", "Estimated empty speed (km/h)", 30, {
    unset: "as timetabled",
  }),
  UNKNOWN_RUNS,
  setting("/estimates/detour_factor", "Road km per km of straight line", 1.3, {
    unset: "along the lines",
  }),
  setting(
    "/rules/through_trips",
    "Trips that one bus runs in a row",
    [],
    typed("lists", "by id: a, b; c, d"),
  ),
  setting("/estimates/from_blocks", "Learn empty runs from today's blocks", true),
  setting("/rules/in_seat_transfers", "Keep linked trips on one bus", false),
  setting("/rules/through_journeys", "Keep a journey in parts on one bus", false),
  setting("/rules/through_line_changes", "Keep today's line changes without layover", false),
  setting("/rules/charge_at_day_ends", "Detours to charge also at a day's ends", false),
];

export const LIKE_TODAY = setting("/rules/like_today", "No harder to run than today", false);
export const LINE_GROUPS = setting("/rules/line_groups", "Line groups", []);
export const LOCKS = setting("/locks/blocks", "Blocks to keep as they are", []);
export const BASE = setting("/base", "Build on", null);
export const DELAY = setting("/delays/mean_percent", "Mean delay (% of a trip's time)", 5);
export const LINE_DELAYS = setting("/delays/line_mean_minutes", "Delays by line", {});

export const PENALTIES = [
  setting("/rules/line_change_cost", "Price per line change", 0),
  setting("/rules/pull_out_cost", "Price per pull-out", 0),
  setting("/rules/link_change_cost", "Price per changed next trip", 0),
  setting("/rules/preferred_layover_minutes", "Preferred layover (minutes)", 3),
  setting("/rules/short_layover_cost_per_minute", "Price per minute short of it", 0),
];

export const RELIEF_POINTS = setting("/crew/relief_points", "Where drivers change", null);
export const OWN_DEPOT = setting(
  "/crew/own_depot_buses_only",
  "Drivers take only their own depot's buses",
  false,
);

export const CREW = [
  setting("/crew/method", "Buses and duties", "integrated", {
    choices: [
      ["integrated", "Planned together"],
      ["sequential", "Buses first, then duties"],
    ],
  }),
  setting("/crew/sign_on_minutes", "Signing on (minutes)", 0),
  setting("/crew/sign_off_minutes", "Signing off (minutes)", 0),
];

export const ALL_SETTINGS = [
  ...[...CREW, OWN_DEPOT, SHEETS, COLUMNS, ...READING, ...SEARCH, ...HUB_WINDOW],
  ...[TIMED, TRANSFERS, TIED_LINES, LINE_SHIFTS, STATION_LAYOVERS, LINE_SPREADS],
  ...[MODEL, SECONDS, FIXED_LINES, HUBS, ...RETIMING, ...RULES, ...STUDY],
  ...[LIKE_TODAY, LINE_GROUPS, LOCKS, BASE, DELAY, LINE_DELAYS, ...PENALTIES],
];
