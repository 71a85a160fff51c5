// What the editor's buttons, keys and drags do. A choice is `{bus, trip}`, by their ids, or a
// driver's work `{duty, bus, start}`.

import { tripsOf } from "../result/plan.js";
import { DUTY_MOVES, isUndriven, statedDuty } from "./drivers.js";
import { freshId, MOVES, newBus, shifted, withDepot, withType } from "./moves.js";

export const NEW = "";

/** The day (`vehicle`) and `activity` of a choice in `plan`, or null where they are gone. */
export function find(plan, choice) {
  if (!choice) return null;
  const isChosen = choice.duty
    ? ({ vehicle, start }) => vehicle === choice.bus && start === choice.start
    : ({ trip }) => trip && trip === choice.trip;
  const days = choice.duty ? plan.drivers : plan.vehicles;
  const own = days.filter(({ id }) => id === (choice.duty ?? choice.bus));
  // After an undo, the work may be on another day.
  const vehicle = [...own, ...days].find(({ activities }) => activities.some(isChosen));
  return vehicle ? { vehicle, activity: vehicle.activities.find(isChosen) } : null;
}

const idsOf = (...lists) => lists.flat().map(({ id }) => id);

/** `run(action)` shows any failure, and `follow(choice)` is told where moved work has gone. */
export function commandsOf(draft, run, follow) {
  const onChoice = (choice, make) =>
    run(() =>
      draft.edit((plan, step) => {
        const found = find(plan, choice);
        return found && make(found, plan, step);
      }),
    );
  const onBus = (choice, make) => !choice.duty && onChoice(choice, make);
  const change =
    (make) =>
    (choice, ...details) =>
      onBus(choice, (found) => ({ buses: make(found, ...details) }));

  const moveTrips = (choice, kind, target) =>
    onChoice(choice, ({ vehicle, activity }, plan) => {
      const trips = tripsOf(vehicle);
      const isWholeDay = activity === trips[0] && (kind !== "trip" || trips.length === 1);
      if (target === vehicle.id || (target === NEW && isWholeDay)) return null;
      const fresh = newBus(freshId(idsOf(draft.original.vehicles, plan.vehicles)), vehicle);
      const to = plan.vehicles.find(({ id }) => id === target) ?? fresh;
      follow({ bus: to.id, trip: choice.trip });
      return { buses: MOVES[kind](vehicle, activity, to) };
    });

  /** `terms` may give the duty that takes the work another `type` and `depot`. */
  const moveWork = (choice, kind, target, terms) =>
    onChoice(choice, ({ vehicle: from, activity }, { drivers, vehicles }) => {
      if (target === from.id) return null;
      const fresh = {
        id: freshId(idsOf(draft.original.drivers, drivers)),
        type: from.type ?? draft.original.result.duties[0].type,
        depot: from.depot ?? vehicles.find(({ id }) => id === choice.bus).depot,
        pieces: [],
        activities: [],
      };
      const to = { ...(drivers.find(({ id }) => id === target) ?? fresh), ...terms };
      const duties = DUTY_MOVES[kind](from, activity, to);
      if (target === NEW && duties[0].pieces.length === 0) return null;
      follow({ ...choice, duty: to.id });
      return { duties };
    });

  return {
    move: (choice, ...details) => (choice.duty ? moveWork : moveTrips)(choice, ...details),
    setType: change(({ vehicle }, type) => withType(vehicle, type)),
    setDepot: change(({ vehicle }, depot) => withDepot(vehicle, depot)),
    setTerms: (choice, terms) =>
      onChoice(choice, ({ vehicle: duty }) =>
        isUndriven(duty.id) ? null : { duties: statedDuty({ ...duty, ...terms }, duty.pieces) },
      ),
    shift: change(({ vehicle, activity }, minutes) => shifted(vehicle, activity, minutes)),
    toggleLock: (choice) =>
      onBus(choice, ({ vehicle: { id } }, _, { locks }) => ({
        locks: locks.includes(id) ? locks.filter((it) => it !== id) : [...locks, id],
      })),
    undo: () => run(() => draft.go(-1)),
    redo: () => run(() => draft.go(1)),
    reset: () => run(() => draft.reset()),
  };
}
