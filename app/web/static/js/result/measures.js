// The figures by which two schedules are compared. Each is read from a result or a baseline.

const COST_PARTS = [
  { title: "Fixed cost of buses", value: ({ cost }) => cost.fixed },
  { title: "Running in service", value: ({ cost }) => cost.service },
  { title: "Running empty", value: ({ cost }) => cost.empty },
  { title: "Waiting at stations", value: ({ cost }) => cost.waiting },
];
const RARE_COST_PARTS = [{ title: "Energy", value: ({ cost }) => cost.energy ?? 0 }];

/** The parts of the cost, without the rare ones that none of these results has. */
export const costParts = (...results) => [
  ...COST_PARTS,
  ...RARE_COST_PARTS.filter((part) => results.some(part.value)),
];

export const TOTAL_COST = { title: "Cost for the day", value: ({ cost }) => cost.total };

const BUSES_COST = { title: "Cost of the buses", value: ({ cost }) => cost.total - cost.crew };
export const CREW_COST = { title: "Drivers", value: ({ cost }) => cost.crew ?? 0 };

/** Today and the reference have no drivers, so a plan with duties is set against them without. */
export const comparableCost = ({ cost }) => (cost.crew ? BUSES_COST : TOTAL_COST);

export const USAGE = [
  { title: "Buses", value: (schedule) => schedule.vehicle_count },
  { title: "Most buses out at once", value: ({ figures }) => figures.peak_vehicles },
  { title: "Hours in service", value: ({ figures }) => figures.service_hours, digits: 1 },
  { title: "Hours running empty", value: ({ figures }) => figures.empty_hours, digits: 1 },
  { title: "Hours waiting", value: ({ figures }) => figures.waiting_hours, digits: 1 },
  { title: "Kilometres in service", value: ({ figures }) => figures.service_km },
  { title: "Kilometres empty", value: ({ figures }) => figures.empty_km },
];

export const LINE_CHANGES = { title: "Line changes", value: ({ figures }) => figures.line_changes };

export const LATENESS = {
  title: "Late departures (%, estimate)",
  value: ({ figures: { late_share: share = null } }) => (share === null ? null : 100 * share),
  digits: 1,
};

/** How hard a schedule is to run. A result of release 1.0.0 has only the first. */
export const DIFFICULTY = [
  LINE_CHANGES,
  { title: "Pull-outs", value: ({ figures }) => figures.pull_outs ?? null },
  { title: "Short layovers", value: ({ figures }) => figures.short_layovers ?? null },
  LATENESS,
];

/** What is proven about the cost, or with penalties about the cost plus those. */
export function provenGap({ gap, objective, objective_bound: bound = null }) {
  return bound === null || !objective ? gap : 1 - bound / objective;
}

export const hasPenalties = ({ penalties }) => Object.keys(penalties).length > 0;
