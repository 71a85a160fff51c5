// Prepares a result for the views: times in seconds, names in place of ids, and depot stays.

import { HOUR, naturalOrder, parseClock } from "../ui/format.js";
import { byId, greatest, least } from "../ui/lists.js";

const namer = (items) => {
  const known = byId(items);
  return (id) => known.get(id)?.name || id;
};

/** A vehicle's activities, with a `depot` one between each pull-in and the next pull-out. */
function dayOf(vehicle, names, loads) {
  const activities = [];
  for (const { kind, trip, line, km, ...movement } of vehicle.activities) {
    const [start, end] = [parseClock(movement.start), parseClock(movement.end)];
    const origin = (kind === "pull_out" ? names.depot : names.station)(movement.from);
    const destination = (kind === "pull_in" ? names.depot : names.station)(movement.to);
    const previous = activities.at(-1);
    if (previous?.kind === "pull_in") {
      activities.push({ kind: "depot", start: previous.end, end: start, origin });
    }
    const service = kind === "service" && {
      trip,
      line,
      lineName: names.line(line),
      load: loads.get(trip),
    };
    activities.push({ ...movement, kind, start, end, km, origin, destination, ...service });
  }
  return activities;
}

export const tripsOf = ({ activities }) => activities.filter(({ trip }) => trip);

export function readPlan(result) {
  const names = {
    station: namer([...result.depots, ...result.stations]),
    depot: namer(result.depots),
    line: namer(result.lines),
    type: namer(result.vehicle_types),
  };
  const [loads, types] = [byId(result.trips), byId(result.vehicle_types)];
  const vehicles = result.vehicles.map((vehicle) => {
    const activities = dayOf(vehicle, names, loads);
    return {
      id: vehicle.id,
      type: vehicle.type,
      typeName: names.type(vehicle.type),
      depot: vehicle.activities[0].from,
      endDepot: vehicle.activities.at(-1).to,
      depotName: activities[0].origin,
      start: activities[0].start,
      end: activities.at(-1).end,
      activities,
      battery: types.get(vehicle.type)?.battery,
      charges: (vehicle.charges ?? []).map(({ at, start, end, kwh }) => ({
        place: names.station(at),
        start: parseClock(start),
        end: parseClock(end),
        kwh,
      })),
    };
  });
  const lines = [...new Set(result.trips.map((trip) => trip.line))];
  return {
    result,
    names,
    vehicles,
    lines: lines.sort((a, b) => naturalOrder(names.line(a), names.line(b))),
    shifts: new Map(result.shifts.map((shift) => [shift.line, shift])),
    tripShifts: new Map((result.trip_shifts ?? []).map(({ trip, minutes }) => [trip, minutes])),
    start: Math.floor(least(vehicles, (vehicle) => vehicle.start) / HOUR) * HOUR,
    end: (Math.floor(greatest(vehicles, (vehicle) => vehicle.end) / HOUR) + 1) * HOUR,
  };
}

/** The results that a plan is measured against, where it has them. */
export function baselines({ current, reference }) {
  return [
    current && { title: "Today", ...current },
    reference && { title: "Reference", ...reference },
  ].filter(Boolean);
}
