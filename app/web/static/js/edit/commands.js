// What the editor's buttons, keys and drags do. A choice is `{bus, trip}`, by their ids.

import { tripsOf } from "../result/plan.js";
import { freshId, handedOver, MOVES, newBus, shifted, withDepot, withType } from "./moves.js";

export const NEW = "";

/** The `vehicle` and `activity` of a choice in `plan`, or null where they are gone. */
export function find(plan, choice) {
  const vehicle = plan.vehicles.find(({ id }) => id === choice?.bus);
  const activity = vehicle?.activities.find(({ trip }) => trip && trip === choice.trip);
  return activity ? { vehicle, activity } : null;
}

/** `run(action)` shows any failure, and `follow(choice)` is told where a moved trip has gone. */
export function commandsOf(draft, run, follow) {
  const onChoice = (choice, make) =>
    run(() =>
      draft.edit((plan, step) => {
        const found = find(plan, choice);
        return found && make(found, plan, step);
      }),
    );
  const change =
    (make) =>
    (choice, ...details) =>
      onChoice(choice, (found) => ({ buses: make(found, ...details) }));

  const move = (choice, kind, target) =>
    onChoice(choice, ({ vehicle, activity }, plan) => {
      const isWholeDay = kind !== "trip" && activity === tripsOf(vehicle)[0];
      if (target === vehicle.id || (target === NEW && isWholeDay)) return null;
      const ids = [...draft.original.vehicles, ...plan.vehicles].map(({ id }) => id);
      const to = plan.vehicles.find(({ id }) => id === target) ?? newBus(freshId(ids), vehicle);
      follow({ bus: to.id, trip: choice.trip });
      return { buses: MOVES[kind](vehicle, activity, to) };
    });

  const handOver = (from, piece, target) =>
    run(() =>
      draft.edit(({ result: { duties } }) => {
        const ids = [...draft.original.result.duties, ...duties].map(({ id }) => id);
        const fresh = { ...from, id: freshId(ids), pieces: [] };
        const to = duties.find(({ id }) => id === target) ?? fresh;
        return { duties: handedOver(from, piece, to) };
      }),
    );

  return {
    move,
    handOver,
    setType: change(({ vehicle }, type) => withType(vehicle, type)),
    setDepot: change(({ vehicle }, depot) => withDepot(vehicle, depot)),
    shift: change(({ vehicle, activity }, minutes) => shifted(vehicle, activity, minutes)),
    toggleLock: (choice) =>
      onChoice(choice, ({ vehicle: { id } }, _, { locks }) => ({
        locks: locks.includes(id) ? locks.filter((it) => it !== id) : [...locks, id],
      })),
    undo: () => run(() => draft.go(-1)),
    redo: () => run(() => draft.go(1)),
    reset: () => run(() => draft.reset()),
  };
}
