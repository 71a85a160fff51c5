// Each counted trip's load against the places that the plan gives it.

import { bars } from "../charts/bars.js";
import { clockAxis, drawing, legend, numberAxis, plot } from "../charts/plot.js";
import { svg } from "../ui/dom.js";
import { clock, counted, number, parseClock, percent } from "../ui/format.js";
import { greatest, groupBy, sum } from "../ui/lists.js";
import { card, columns, emptyState } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";

const BANDS = [
  { label: "Up to 25% full", limit: 0.25 },
  { label: "25 to 50%", limit: 0.5 },
  { label: "50 to 75%", limit: 0.75 },
  { label: "75 to 100%", limit: 1 },
  { label: "Overloaded", limit: Infinity, tone: "bad" },
];

const loadFactor = (trip) => trip.passengers / trip.capacity;

/** The buses that run a trip, such as "2 × Van". */
export function busesOn(plan, trip) {
  return [...groupBy(trip.types, plan.names.type)]
    .map(([name, all]) => (all.length > 1 ? `${all.length} × ${name}` : name))
    .join(" + ");
}

/** The columns that say which trip a row is. */
export const tripColumns = (plan) => [
  textColumn("Line", (trip) => plan.names.line(trip.line)),
  numberColumn("Published at", (trip) => parseClock(trip.departure), clock),
  textColumn("Trip", (trip) => trip.id),
];

function scatter(plan, trips) {
  const top = Math.max(100, 100 * greatest(trips, loadFactor));
  const up = numberAxis(0, top, (value) => `${number(value)}%`, 6);
  return drawing("Each trip's load by its time of day", (width) => {
    const across = clockAxis(plan.start, plan.end, width);
    return plot({ width, height: 280, across, up }, (x, y) => {
      const at = (trip) => `M${x(parseClock(trip.departure))},${y(100 * loadFactor(trip))}`;
      const fitting = trips.filter((trip) => loadFactor(trip) <= 1);
      const overloaded = trips.filter((trip) => loadFactor(trip) > 1);
      const cross = (trip) => `${at(trip)}m-3,-3l6,6m0,-6l-6,6`;
      return [
        svg("path", { class: "dots", d: fitting.map((trip) => `${at(trip)}h0`).join("") }),
        svg("path", { class: "crosses", d: overloaded.map(cross).join("") }),
        svg("path", { class: "curve limit", d: `M${x(across.from)},${y(100)}H${x(across.to)}` }),
      ];
    });
  }).element;
}

function bandBars(trips) {
  const inBand = groupBy(trips, (trip) => BANDS.find((band) => loadFactor(trip) <= band.limit));
  return bars(
    BANDS.map((band) => {
      const value = inBand.get(band)?.length ?? 0;
      return { ...band, value, text: counted(value, "trip") };
    }),
  );
}

function tripTable(plan, trips) {
  return table(
    "Trips by load",
    [
      ...tripColumns(plan),
      textColumn("Run by", (trip) => busesOn(plan, trip)),
      numberColumn("Passengers", (trip) => trip.passengers),
      numberColumn("Places", (trip) => trip.capacity),
      numberColumn("Load", loadFactor, (value) => percent(value)),
    ],
    trips.toSorted((a, b) => loadFactor(b) - loadFactor(a)),
    { limit: 15 },
  );
}

export function loadsView(plan) {
  const { figures } = plan.result;
  const trips = plan.result.trips.filter((trip) => trip.passengers !== null);
  if (trips.length === 0) {
    return emptyState(
      "No trip has a passenger count",
      "Without a count, a trip is taken to need all the places of today's bus. " +
        "Add counts to see which trips a smaller bus could run.",
    );
  }
  return [
    columns(
      card(
        "Load against capacity",
        "Passengers at the busiest point, as a share of the places that the plan gives the trip.",
        scatter(plan, trips),
        legend([
          ["dot", "A trip"],
          ["cross", "An overloaded trip"],
          ["limit", "Full"],
        ]),
      ),
      card(
        "How full the trips are",
        `${number(trips.length)} of ${counted(figures.trip_count, "trip")} have a count. ` +
          `Their mean load is ${percent(sum(trips, loadFactor) / trips.length)}. ` +
          `Together they fill ${percent(figures.mean_load_factor)} of their places.`,
        bandBars(trips),
      ),
    ),
    card("Trips, fullest first", null, tripTable(plan, trips)),
  ];
}
