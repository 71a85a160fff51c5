// The reasons for a plan, in words: for a link, for a trip's type, and for the size of the fleet.

import { shiftInWords } from "../result/changes.js";
import { tripsOf } from "../result/plan.js";
import { h } from "../ui/dom.js";
import { buses, clock, counted, number, parseClock, signed } from "../ui/format.js";
import { byId } from "../ui/lists.js";
import { button } from "../ui/parts.js";

const arrival = ({ lineName, end, destination }) =>
  `line ${lineName}, in at ${destination} at ${clock(end)}`;

const departure = ({ lineName, start, origin }) =>
  `line ${lineName} at ${clock(start)} from ${origin}`;

const tripBefore = (bus, { start }) => tripsOf(bus).findLast((it) => it.start < start);

/** What the trip follows, and of the `offers`, the cheapest that has it follow something else. */
export function linkReason(plan, { vehicle, activity }, offers) {
  const before = tripBefore(vehicle, activity);
  const own = before ? `It follows ${arrival(before)}.` : "It starts the bus's day.";
  const next = offers.find(({ move }) => move !== "trip");
  if (!next) return `${own} No other bus of its type is there in time to swap with.`;
  const price = `${signed(next.cost_change, 2)} a day`;
  if (next.move === "split") return `${own} The next best is a further bus: ${price}.`;
  const other = tripBefore(byId(plan.vehicles).get(next.vehicle), activity);
  const where = other ? `after ${arrival(other)}` : "as its first trip";
  return `${own} The next best is bus ${next.vehicle}, ${where}: ${price}.`;
}

export function typeReason({ result, names }, { vehicle, activity }) {
  const types = byId(result.vehicle_types);
  const places = types.get(vehicle.type).capacity;
  const buffer = 1 + (result.rules?.passenger_buffer_percent ?? 0) / 100;
  const need = ({ load }) => {
    const today = types.get(load.current_type).capacity;
    const byCount = result.model.startsWith("mv") && load.passengers !== null;
    return byCount ? Math.ceil(load.passengers * buffer - 1e-9) : today;
  };
  const { passengers, current_type: current, types: sharing } = activity.load;
  const count = passengers === null ? "It has no count" : `It carries ${number(passengers)}`;
  const told = `${count}, and the bus has ${counted(places, "place")}.`;
  if (result.model === "sv-ft")
    return `${told} This plan keeps today's type, ${names.type(current)}.`;
  const basis =
    need(activity) === passengers
      ? ""
      : ` It needs ${number(need(activity))}${passengers === null || result.model === "sv-mt" ? ", as today's bus has" : " with the spare places"}.`;
  if (sharing.length > 1) return `${told}${basis} ${buses(sharing.length)} share that load.`;
  const smaller = Math.max(
    0,
    ...result.vehicle_types.map((it) => (it.capacity < places ? it.capacity : 0)),
  );
  if (need(activity) > smaller)
    return `${told}${basis}${smaller ? " No smaller type holds that." : ""}`;
  const fullest = tripsOf(vehicle).reduce((a, b) => (need(b) > need(a) ? b : a));
  const cause =
    need(fullest) > smaller
      ? `A smaller bus would do, but this one also runs ${departure(fullest)}, which needs ${number(need(fullest))}.`
      : "A smaller type would hold all its trips; this one is cheaper here, or the other is not to be had.";
  return `${told}${basis} ${cause}`;
}

/** A paragraph per type of the service's `needs`. `mark(activities)` and `show(choice)` point. */
export function fleetReasons(plan, needs, mark, show) {
  const days = byId(plan.vehicles);
  const runOf = ({ vehicle, trip }) => days.get(vehicle).activities.find((it) => it.trip === trip);
  return needs.map(({ type, vehicles, fewest, trips, shift }) => {
    const [first, last] = [trips[0], trips.at(-1)].map(({ start }) => clock(parseClock(start)));
    const forced =
      trips.length > 1
        ? `No bus can get in time from one to another of ${counted(trips.length, "trip")} that leave from ${first} to ${last}.`
        : "Any trip needs a bus.";
    const spare =
      vehicles > fewest &&
      ` By time alone ${number(fewest)} would do; costs, ranges or other rules ask for the rest.`;
    const freeing = shift
      ? `With ${departure(runOf(shift))} ${shiftInWords(shift.minutes)}, ${number(fewest - 1)} would do.`
      : "No shift of one trip by up to 30 min was found to free a bus.";
    const quiet = { class: "quiet" };
    return h(
      "div",
      {},
      h("h3", {}, `${plan.names.type(type)}: ${buses(vehicles)}`),
      h(
        "p",
        {},
        forced,
        spare,
        " ",
        button("Mark these trips", () => mark(trips.map(runOf)), quiet),
      ),
      fewest > 1 &&
        h(
          "p",
          {},
          freeing,
          " ",
          shift &&
            button("Show the trip", () => show({ bus: shift.vehicle, trip: shift.trip }), quiet),
        ),
    );
  });
}
