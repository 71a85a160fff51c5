// What the plan changes for passengers: shifted lines, split trips and other bus types.

import { bars } from "../charts/bars.js";
import { h } from "../ui/dom.js";
import { clock, counted, naturalOrder, number, parseClock } from "../ui/format.js";
import { greatest, groupBy } from "../ui/lists.js";
import { card, disclosure } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { busesOn, tripColumns } from "./loads.js";

export const shiftInWords = (minutes) =>
  `${Math.abs(minutes)} min ${minutes < 0 ? "earlier" : "later"}`;

/** The shifts as bars to the left and right, in a few columns on one scale. */
function shiftChart(plan, shifts) {
  const items = shifts.map(({ line, minutes }) => ({
    label: `Line ${plan.names.line(line)}`,
    value: minutes,
    text: shiftInWords(minutes),
    tone: minutes < 0 ? "other" : "",
  }));
  const reach = greatest(shifts, (shift) => Math.abs(shift.minutes));
  const perColumn = Math.max(Math.ceil(items.length / 3), 6);
  const parts = groupBy(items, (item) => Math.floor(items.indexOf(item) / perColumn));
  const charts = [...parts.values()].map((part) => bars(part, [-reach, reach]));
  return h("div", { class: "small-charts shifts" }, charts);
}

function shiftCard(plan) {
  const shifts = plan.lines.flatMap((line) => plan.shifts.get(line) ?? []);
  if (shifts.length === 0) return card("Shifted lines", "No line moves as a whole.");
  const trips = groupBy(plan.result.trips, (trip) => trip.line);
  const shiftColumns = [
    textColumn("Line", (shift) => plan.names.line(shift.line)),
    numberColumn("Shift", (shift) => shift.minutes, shiftInWords),
    numberColumn("Trips", (shift) => trips.get(shift.line).length),
    numberColumn("Cost of moving it alone back", (shift) => shift.undo_cost),
  ];
  return card(
    "Shifted lines",
    `${number(shifts.length)} of ${counted(plan.lines.length, "line")} move. ` +
      "All trips of a line move together, so its headways stay.",
    shiftChart(plan, shifts),
    disclosure("Show as a table, with what each shift is worth", () =>
      table("Shifted lines", shiftColumns, shifts, { limit: 100 }),
    ),
  );
}

function tripShiftCard(plan) {
  const moved = plan.result.trips.filter((trip) => plan.tripShifts.has(trip.id));
  if (moved.length === 0) return null;
  const shift = numberColumn("Shift", (trip) => plan.tripShifts.get(trip.id), shiftInWords);
  return card(
    "Shifted trips",
    `${number(moved.length)} of ${counted(plan.result.trips.length, "trip")} move by themselves, ` +
      "on top of any shift of their line.",
    table("Shifted trips", [...tripColumns(plan), shift], moved, { limit: 10 }),
  );
}

function tripCard(plan, title, trips, none) {
  if (trips.length === 0) return card(title, none);
  const runs = groupBy(
    plan.vehicles.flatMap(({ activities }) => activities),
    ({ trip }) => trip,
  );
  const departures = ({ id }) =>
    (runs.get(id) ?? [])
      .map(({ start }) => start)
      .sort((a, b) => a - b)
      .map(clock);
  const changeColumns = [
    ...tripColumns(plan),
    textColumn("Leaves at", (trip) => departures(trip).join(", ")),
    textColumn("Today", (trip) => plan.names.type(trip.current_type)),
    textColumn("In this plan", (trip) => busesOn(plan, trip)),
    numberColumn("Passengers", (trip) => trip.passengers),
    numberColumn("Places", (trip) => trip.capacity),
  ];
  const lead = `${number(trips.length)} of ${counted(plan.result.trips.length, "trip")}.`;
  return card(title, lead, table(title, changeColumns, trips, { limit: 10 }));
}

export function changesView(plan) {
  const trips = plan.result.trips.toSorted(
    (a, b) =>
      naturalOrder(plan.names.line(a.line), plan.names.line(b.line)) ||
      parseClock(a.departure) - parseClock(b.departure),
  );
  const split = trips.filter((trip) => trip.types.length > 1);
  const changed = trips.filter((trip) => trip.types.some((type) => type !== trip.current_type));
  return [
    shiftCard(plan),
    tripShiftCard(plan),
    tripCard(plan, "Split trips", split, "None: every trip is run by one bus."),
    tripCard(plan, "Trips with another type of bus", changed, "None: every trip keeps its type."),
  ];
}
