// Which rows the Gantt chart has: buses under group headings, narrowed by a search.

import { buses } from "../ui/format.js";
import { groupBy } from "../ui/lists.js";

export const GROUPINGS = {
  type: { title: "Type", name: (vehicle) => vehicle.typeName },
  depot: { title: "Depot", name: (vehicle) => vehicle.depotName },
};

/**
 * The service activities that `text` finds, or null where nothing is sought. A line, a trip or
 * a bus is found by its whole name, so "1" finds line 1 and not line 12; a station by any part.
 */
export function search(plan, text) {
  const sought = text.trim().toLowerCase();
  if (!sought) return null;
  const trips = plan.vehicles.flatMap((vehicle) => vehicle.activities.filter(({ trip }) => trip));
  const bus = plan.vehicles.find(
    ({ id }) => id.toLowerCase() === sought.replace(/^(bus|duty) /, ""),
  );
  const onBus = new Set(bus?.activities);
  const tests = [
    ({ lineName }) => [sought, sought.replace(/^line /, "")].includes(lineName.toLowerCase()),
    ({ line, trip }) => [line, trip].some((id) => id.toLowerCase() === sought),
    (activity) => onBus.has(activity),
    ({ origin, destination }) =>
      [origin, destination].some((name) => name.toLowerCase().includes(sought)),
  ];
  const test = tests.find((candidate) => trips.some(candidate));
  return new Set(test ? trips.filter(test) : []);
}

/** A `{heading, note}` row per group, then a `{vehicle}` row per bus that has something `found`. */
export function ganttRows(plan, grouping, found) {
  const vehicles = plan.vehicles.filter(
    (vehicle) => !found || vehicle.activities.some((activity) => found.has(activity)),
  );
  return [...groupBy(vehicles, GROUPINGS[grouping].name)].flatMap(([heading, members]) => [
    { heading, note: buses(members.length) },
    ...members.map((vehicle) => ({ vehicle })),
  ]);
}

/** The activity of `vehicle` that is under way at `time`, or else nearest, with its distance. */
export function nearestActivity(vehicle, time) {
  return vehicle.activities
    .map((activity) => ({
      activity,
      seconds: Math.max(activity.start - time, time - activity.end, 0),
    }))
    .reduce((best, next) => (next.seconds < best.seconds ? next : best));
}
