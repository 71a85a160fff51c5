// What can be done with the chosen trip and its bus, as buttons.

import { h } from "../ui/dom.js";
import { clock, parseClock, signed } from "../ui/format.js";
import { button, labelled, select } from "../ui/parts.js";
import { NEW } from "./commands.js";

const MOST_OFFERS = 6;
const OFFER_WORDS = { trip: "Give to", tail: "Swap tails with" };

const group = (title, ...content) =>
  h("div", { class: "edit-group" }, h("h3", {}, title), h("div", { class: "actions" }, content));

const named = (items) => items.map(({ id, name }) => [id, name || id]);

/** The cheapest moves that can be driven. */
export function offerButtons(offers, take) {
  if (offers.length === 0) return h("span", { class: "muted" }, "No other bus is free for it.");
  return offers.slice(0, MOST_OFFERS).map(({ move, vehicle, cost_change: change }) => {
    const text = `${OFFER_WORDS[move]} bus ${vehicle}: ${signed(change, 2)}`;
    return button(text, () => take(move, vehicle));
  });
}

function moveGroup(plan, choice, commands) {
  const others = plan.vehicles.filter(({ id }) => id !== choice.bus);
  const choices = [[NEW, "A new bus"], ...others.map(({ id }) => [id, `Bus ${id}`])];
  const target = select(choices, NEW, () => null);
  const mover = (text, kind) => button(text, () => commands.move(choice, kind, target.value));
  return group(
    "Move to any bus",
    labelled("To", target),
    mover("This trip", "trip"),
    mover("This and later trips", "rest"),
    mover("Swap tails", "tail"),
  );
}

function dutyGroup({ result: { duties } }, { vehicle, activity }, commands) {
  const drives = ({ vehicle: id, start, end }) =>
    id === vehicle.id && parseClock(start) <= activity.start && activity.start < parseClock(end);
  const duty = duties.find(({ pieces }) => pieces.some(drives));
  if (!duty) return null;
  const piece = duty.pieces.find(drives);
  const others = duties.filter((it) => it !== duty).map(({ id }) => [id, `Duty ${id}`]);
  const target = select([[NEW, "A new duty"], ...others], NEW, () => null);
  const [from, to] = [piece.start, piece.end].map((time) => clock(parseClock(time)));
  return group(
    `Duty ${duty.id} drives from ${from} to ${to}`,
    labelled("Give this piece to", target),
    button("Hand over", () => commands.handOver(duty, piece, target.value)),
  );
}

/** `offers` is the element that `offerButtons` fill. */
export function tripPanel({ plan, step }, choice, found, commands, offers) {
  const { vehicle } = found;
  const { vehicle_types: types, depots } = plan.result;
  return [
    group("Buses that can take it, and the change in cost", offers),
    moveGroup(plan, choice, commands),
    group(
      "Shift the trip",
      button("1 min earlier", () => commands.shift(choice, -1)),
      button("1 min later", () => commands.shift(choice, 1)),
    ),
    group(
      `Bus ${vehicle.id}`,
      labelled(
        "Type",
        select(named(types), vehicle.type, (type) => commands.setType(choice, type)),
      ),
      labelled(
        "Depot",
        select(named(depots), vehicle.depot, (depot) => commands.setDepot(choice, depot)),
      ),
      button(step.locks.includes(vehicle.id) ? "Unlock" : "Lock", () =>
        commands.toggleLock(choice),
      ),
    ),
    dutyGroup(plan, found, commands),
  ];
}
