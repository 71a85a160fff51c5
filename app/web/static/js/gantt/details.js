// The Gantt chart in words: one activity's details, and a table of all buses.

import { shiftInWords } from "../result/changes.js";
import { ACTIVITIES, RUN_SOURCES } from "../result/words.js";
import { h } from "../ui/dom.js";
import { buses, clock, counted, duration, naturalOrder, number } from "../ui/format.js";
import { sum } from "../ui/lists.js";
import { numberColumn, table, textColumn } from "../ui/table.js";

function tripFacts(plan, { trip, line, load }) {
  const places = counted(load.capacity, "place");
  const shift = plan.shifts.get(line);
  return [
    `Trip ${trip}`,
    load.passengers === null
      ? `no count, ${places}`
      : `${counted(Math.round(load.passengers), "passenger")}, ${places}`,
    load.types.length > 1 && `split over ${buses(load.types.length)}`,
    shift && `line runs ${shiftInWords(shift.minutes)}`,
  ];
}

/** What is left after the activity, and what is charged in it or before the next. */
function batteryFacts({ activities, charges }, activity) {
  const until = activities[activities.indexOf(activity) + 1]?.start ?? Infinity;
  const own = charges.filter(({ start }) => activity.start <= start && start < until);
  const added = sum(own, ({ kwh }) => kwh);
  return [
    activity.kind !== "depot" && `${number(activity.kwh_left)} kWh left`,
    own.length > 0 && `charges ${number(added)} kWh from ${clock(own[0].start)}`,
  ];
}

/** A few short lines that say what `vehicle` does in `activity`. */
export function activityDetails(plan, vehicle, activity) {
  const { kind, trip, lineName, origin, destination, start, end, km } = activity;
  const lines = [
    [destination ? `${origin} → ${destination}` : origin],
    [`${clock(start)} to ${clock(end)}`, duration(end - start), km && `${number(km, 1)} km`],
    trip ? tripFacts(plan, activity) : activity.source ? [RUN_SOURCES[activity.source]] : [],
    vehicle.battery ? batteryFacts(vehicle, activity) : [],
    [vehicle.label, `Bus ${activity.vehicle ?? vehicle.id}`, vehicle.typeName],
  ];
  return [
    h("strong", {}, trip ? `Line ${lineName}` : ACTIVITIES[kind]),
    lines
      .filter((facts) => facts.length > 0)
      .map((facts) => [" ", h("span", {}, facts.filter(Boolean).join(" · "))]),
  ];
}

export function busTable(vehicles, sheetHref) {
  const trips = (vehicle) => vehicle.activities.filter(({ trip }) => trip);
  const lines = (vehicle) => [...new Set(trips(vehicle).map((trip) => trip.lineName))];
  const link = (id) => h("a", { href: sheetHref(id) }, `Bus ${id}`);
  const columns = [
    textColumn("Bus", (vehicle) => vehicle.id, link),
    textColumn("Type", (vehicle) => vehicle.typeName),
    textColumn("Depot", (vehicle) => vehicle.depotName),
    numberColumn("Out", (vehicle) => vehicle.start, clock),
    numberColumn("In", (vehicle) => vehicle.end, clock),
    numberColumn("Trips", (vehicle) => trips(vehicle).length),
    numberColumn("km", (vehicle) => sum(vehicle.activities, ({ km }) => km ?? 0)),
    textColumn("Lines", (vehicle) => lines(vehicle).sort(naturalOrder).join(", ")),
  ];
  return table("Buses", columns, vehicles, { limit: 50 });
}
