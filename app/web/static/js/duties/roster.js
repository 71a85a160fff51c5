// Prepares a result's duties for the views: times in seconds, names, and each driver's steps.

import { parseClock } from "../ui/format.js";
import { byId } from "../ui/lists.js";

export const DUTY_STEPS = {
  sign_on: "Sign on",
  sign_off: "Sign off",
  travel: "Travel",
  break: "Break",
};

function timed(names, part) {
  return {
    ...part,
    start: parseClock(part.start),
    end: parseClock(part.end),
    origin: names.station(part.from),
    destination: names.station(part.to),
  };
}

/** `duties` are the plan's or today's. */
export function readDuties({ names }, duties) {
  return duties.map((duty) => ({
    ...duty,
    start: parseClock(duty.start),
    end: parseClock(duty.end),
    depotName: names.depot(duty.depot),
    pieces: duty.pieces.map((piece) => timed(names, piece)),
    events: duty.events.map((event) => timed(names, event)),
  }));
}

/** What the bus does during a `piece`, cut to it. */
export function driving(piece, { activities }) {
  const within = activities.filter(
    ({ kind, start, end }) => kind !== "depot" && start < piece.end && end > piece.start,
  );
  return within.map((activity) => ({
    ...activity,
    vehicle: piece.vehicle,
    ...(activity.start < piece.start && { start: piece.start, origin: piece.origin }),
    ...(activity.end > piece.end && { end: piece.end, destination: piece.destination }),
  }));
}

/** A planned duty's events, its taking over of each bus and its driving, in the order of time. */
export function stepsOf(plan, duty) {
  const vehicles = byId(plan.vehicles);
  const onBuses = duty.pieces.flatMap((piece) => [
    { ...piece, kind: "take", end: piece.start, destination: "" },
    ...driving(piece, vehicles.get(piece.vehicle)),
  ]);
  return [...duty.events, ...onBuses].sort((a, b) => a.start - b.start || a.end - b.end);
}

/** The ids of the duties that drive a bus during one of its activities. */
export function driversOf({ result }, vehicle, { start, end }) {
  const drives = (piece) =>
    piece.vehicle === vehicle.id && parseClock(piece.start) < end && parseClock(piece.end) > start;
  return (result.duties ?? []).filter(({ pieces }) => pieces.some(drives)).map(({ id }) => id);
}
