// The settings that the page offers, each with its place in a job and the value that applies unset.

const setting = (pointer, label, preset, more = {}) => ({ pointer, label, preset, ...more });

export const INPUTS = [
  {
    pointer: "/timetable",
    label: "Timetable",
    resource: "timetables",
    hint: "A zip of GTFS, VDV 452 or NeTEx, or a table of trips.",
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
  ...[...CREW, OWN_DEPOT],
  ...[MODEL, SECONDS, FIXED_LINES, HUBS, ...RETIMING, ...RULES, ...STUDY],
  ...[LIKE_TODAY, LINE_GROUPS, LOCKS, BASE, DELAY, LINE_DELAYS, ...PENALTIES],
];
