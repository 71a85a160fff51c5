// Duties in the shape of bus days, so that the same chart shows them, and the edits to them.

import { driving, readDuties } from "../duties/roster.js";
import { clock } from "../ui/format.js";
import { byId, groupBy } from "../ui/lists.js";

/** The id of each row of work that has no driver starts with this, which no duty's does. */
const UNDRIVEN = "\0";

export const isUndriven = (id) => id.startsWith(UNDRIVEN);

/** The parts of a bus's outings that none of its `pieces` covers. */
function uncovered(bus, pieces) {
  const ends = (kind) => bus.activities.filter((it) => it.kind === kind);
  return ends("pull_out").flatMap((out, at) => {
    const back = ends("pull_in")[at];
    const own = pieces.filter(({ start }) => out.start <= start && start < back.end);
    own.sort((a, b) => a.start - b.start);
    const left = [[out.start, out.from], ...own.map(({ end, to }) => [end, to])];
    const taken = [...own.map(({ start, from }) => [start, from]), [back.end, back.to]];
    return left
      .map(([start, from], nth) => ({
        vehicle: bus.id,
        start,
        from,
        end: taken[nth][0],
        to: taken[nth][1],
      }))
      .filter(({ start, end }) => start < end);
  });
}

/** The plan with its `drivers`: first the work that has none, and then a day per duty. */
export function withDrivers(plan) {
  if (!plan.result.crew_figures) return { ...plan, drivers: [] };
  const [buses, duties] = [byId(plan.vehicles), readDuties(plan, plan.result.duties)];
  const driven = groupBy(
    duties.flatMap(({ pieces }) => pieces),
    ({ vehicle }) => vehicle,
  );
  const open = plan.vehicles.flatMap((bus) => uncovered(bus, driven.get(bus.id) ?? []));
  const named = (piece) => ({
    ...piece,
    origin: plan.names.station(piece.from),
    destination: plan.names.station(piece.to),
  });
  const days = [
    ...open.map((piece, at) => ({
      ...piece,
      id: UNDRIVEN + at,
      label: "No driver",
      typeName: "Without a driver",
      pieces: [named(piece)],
      events: [],
    })),
    ...duties.map((duty) => ({ ...duty, label: `Duty ${duty.id}`, typeName: duty.type })),
  ];
  const drivers = days.map((day) => ({
    ...day,
    activities: day.pieces.flatMap((piece) => driving(piece, buses.get(piece.vehicle))),
    breaks: day.events.filter(({ kind }) => kind === "break"),
  }));
  return { ...plan, drivers: drivers.filter(({ activities }) => activities.length > 0) };
}

export const pieceOf = ({ pieces }, { vehicle, start }) =>
  pieces.find((it) => it.vehicle === vehicle && it.start <= start && start <= it.end);

/** A duty as the service takes it back. Work without a driver is not stated. */
export function statedDuty({ id, type, depot }, pieces) {
  const time = (seconds) => clock(seconds).replace("−", "-");
  const stated = pieces.map(({ vehicle, from, to, start, end }) => ({
    vehicle,
    from,
    to,
    start: time(start),
    end: time(end),
  }));
  return isUndriven(id) ? [] : [{ id, type, depot, pieces: stated }];
}

/** The pieces of `duty` before and after the last arrival from a trip by that `time`. */
function cut(duty, time) {
  const piece = duty.pieces.find(({ start, end }) => start < time && time < end);
  const arrives = ({ trip, vehicle, end }) =>
    trip && vehicle === piece?.vehicle && piece.start < end && end <= time;
  const relief = duty.activities.findLast(arrives);
  const parts = duty.pieces.flatMap((it) =>
    it === piece && relief
      ? [
          { ...it, end: relief.end, to: relief.to },
          { ...it, start: relief.end, from: relief.to },
        ]
      : [it],
  );
  return [parts.filter(({ end }) => end <= time), parts.filter(({ end }) => end > time)];
}

/** Moves from duty `from` to duty `to`, as those of buses. `trip` moves the whole piece. */
export const DUTY_MOVES = {
  trip(from, activity, to) {
    const piece = pieceOf(from, activity);
    const others = from.pieces.filter((it) => it !== piece);
    return [...statedDuty(from, others), ...statedDuty(to, [...to.pieces, piece])];
  },
  rest(from, activity, to) {
    const [head, tail] = cut(from, activity.start);
    return [...statedDuty(from, head), ...statedDuty(to, [...to.pieces, ...tail])];
  },
  tail(from, activity, to) {
    const [[head, tail], [otherHead, otherTail]] = [from, to].map((it) => cut(it, activity.start));
    return [
      ...statedDuty(from, [...head, ...otherTail]),
      ...statedDuty(to, [...otherHead, ...tail]),
    ];
  },
};
