// The edits to buses. Each gives the buses that it changes.

import { tripsOf } from "../result/plan.js";
import { parseClock } from "../ui/format.js";

/** A bus of a plan, as the service takes it back. */
function stated({ id, type, activities, depot, endDepot }, runs = tripsOf({ activities })) {
  const trips = runs.map(({ trip, start, load }) => ({
    trip,
    delay_seconds: start - parseClock(load.departure),
  }));
  return { id, type, depot, end_depot: endDepot, trips };
}

/** The trips of `bus` before `activity` leaves, and those from then on. */
function cut(bus, activity) {
  const trips = tripsOf(bus);
  const at = trips.includes(activity)
    ? trips.indexOf(activity)
    : trips.filter(({ start }) => start < activity.start).length;
  return [trips.slice(0, at), trips.slice(at)];
}

/** The first whole number above those among `ids`. */
export const freshId = (ids) =>
  String(Math.max(0, ...ids.map(Number).filter(Number.isInteger)) + 1);

/** The service chooses a new bus's depots. */
export const newBus = (id, { type }) => ({ id, type, activities: [] });

/** Moves from bus `from` to bus `to`. The way home at night goes with the last trips. */
export const MOVES = {
  trip: (from, activity, to) => [
    stated(
      from,
      tripsOf(from).filter((it) => it !== activity),
    ),
    stated(to, [...tripsOf(to), activity]),
  ],
  rest(from, activity, to) {
    const [head, tail] = cut(from, activity);
    const open = (bus) => ({ ...bus, endDepot: undefined });
    return [stated(open(from), head), stated(open(to), [...tripsOf(to), ...tail])];
  },
  tail(from, activity, to) {
    const [[head, tail], [otherHead, otherTail]] = [cut(from, activity), cut(to, activity)];
    return [
      stated({ ...from, endDepot: to.endDepot }, [...head, ...otherTail]),
      stated({ ...to, endDepot: from.endDepot }, [...otherHead, ...tail]),
    ];
  },
};

export const withType = (bus, type) => [stated({ ...bus, type, endDepot: undefined })];

export const withDepot = (bus, depot) => [stated({ ...bus, depot, endDepot: undefined })];

export function shifted(bus, activity, minutes) {
  const move = (it) => (it === activity ? { ...it, start: it.start + 60 * minutes } : it);
  return [stated(bus, tripsOf(bus).map(move))];
}

/** `bus` with the type, depot and times of `held`, whose trips it runs. Nothing if it has them. */
export function restored(bus, held) {
  const starts = new Map(held.trips);
  const runs = tripsOf(bus).map((it) => ({ ...it, start: starts.get(it.trip) ?? it.start }));
  const isOnTime = runs.every(({ start }, at) => start === tripsOf(bus)[at].start);
  const staysPut = bus.type === held.type && bus.depot === held.depot;
  const { type, depot } = held;
  const endDepot = staysPut ? bus.endDepot : undefined;
  return isOnTime && staysPut ? [] : [stated({ ...bus, type, depot, endDepot }, runs)];
}
