// What can be done with the chosen trip or piece of work, as buttons.

import { reporting } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { clock, duration, number, signed } from "../ui/format.js";
import { groupBy } from "../ui/lists.js";
import { button, labelled, loading, select } from "../ui/parts.js";
import { NEW } from "./commands.js";
import { isUndriven, pieceOf } from "./drivers.js";
import { linkReason, typeReason } from "./why.js";

const MOST_OFFERS_OF_A_MOVE = 3;
const OFFER_WORDS = {
  trip: (bus) => `Give it to bus ${bus}`,
  tail: (bus) => `Swap tails with bus ${bus}`,
  split: () => "Split the bus here",
};

const group = (title, ...content) =>
  h("div", { class: "edit-group" }, h("h2", {}, title), h("div", { class: "actions" }, content));

const named = (items) => items.map(({ id, name }) => [id, name || id]);

const menu = (label, ...details) => labelled(label, select(...details));

/** The cheapest `offers` as buttons. `read(offer)` gives one's text and action. */
function offerButtons(offers, read, none) {
  if (offers.length === 0) return h("span", { class: "muted" }, none);
  const shown = [...groupBy(offers, ({ move }) => move).values()]
    .flatMap((own) => own.slice(0, MOST_OFFERS_OF_A_MOVE))
    .filter(({ move }) => move !== "split" || offers.length === 1);
  const more = offers.filter((it) => it.move !== "split" && !shown.includes(it)).length;
  const buttons = shown.map((offer) => {
    const [text, take] = read(offer);
    const price = h(
      "strong",
      { class: offer.cost_change < 0 && "good" },
      signed(offer.cost_change, 2),
    );
    return button([h("span", {}, text), " ", price], take);
  });
  return [
    buttons,
    more > 0 && h("span", { class: "muted" }, `And ${more} more, tinted in the chart.`),
  ];
}

/** `words` name the three moves, and `days` are those that can be moved to. */
function moveGroup(noun, words, days, choice, commands) {
  const choices = [
    [NEW, `A new ${noun.toLowerCase()}`],
    ...days.map(({ id }) => [id, `${noun} ${id}`]),
  ];
  const target = select(choices, NEW, () => null);
  const movers = Object.entries(words).map(([kind, text]) =>
    button(text, () => commands.move(choice, kind, target.value)),
  );
  return group("Move", labelled("To", target), movers);
}

function tripPanel(draft, choice, found, commands) {
  const [{ plan, step }, { vehicle }] = [draft, found];
  const { vehicle_types: types, depots } = plan.result;
  const [offers, link] = [h("div", { class: "offers" }, loading("Looking…")), h("p")];
  const read = ({ move, vehicle: bus }) => [
    OFFER_WORDS[move](bus),
    () =>
      move === "split" ? commands.move(choice, "rest", NEW) : commands.move(choice, move, bus),
  ];
  async function look() {
    const all = await draft.ask(["offers"], { vehicle: choice.bus, trip: choice.trip });
    fill(offers, offerButtons(all, read, "No other bus is free for it."));
    fill(link, linkReason(plan, found, all));
    return ["tail", "trip"].flatMap((kind) =>
      all.filter(({ move }) => move === kind).map((it) => [it.vehicle, kind]),
    );
  }
  const words = { trip: "This trip", rest: "This and later trips", tail: "Swap tails" };
  const others = plan.vehicles.filter((it) => it !== vehicle);
  const content = [
    group("Who can take it, and the change in cost", offers),
    moveGroup("Bus", words, others, choice, commands),
    group(
      `Bus ${vehicle.id}`,
      menu("Type", named(types), vehicle.type, (type) => commands.setType(choice, type)),
      menu("Depot", named(depots), vehicle.depot, (depot) => commands.setDepot(choice, depot)),
      button(step.locks.includes(vehicle.id) ? "Unlock" : "Lock", () =>
        commands.toggleLock(choice),
      ),
      button("1 min earlier", () => commands.shift(choice, -1)),
      button("1 min later", () => commands.shift(choice, 1)),
    ),
  ];
  const reasons = [
    group("Why this link", link),
    group("Why this type", h("p", {}, typeReason(plan, found))),
  ];
  return { content, reasons, offers, look };
}

function dutyPanel(draft, choice, { vehicle: duty, activity }, commands) {
  const { drivers, result } = draft.plan;
  const offers = h("div", { class: "offers" }, loading("Looking…"));
  const read = ({ duty: id, type, depot }) => [
    id ? `Give it to duty ${id}` : "Give it to a new duty",
    () => commands.move(choice, "trip", id ?? NEW, { type, depot }),
  ];
  const piece = pieceOf(duty, activity);
  async function look() {
    const all = await draft.ask(["duty-offers"], { vehicle: choice.bus, at: String(piece.start) });
    fill(offers, offerButtons(all, read, "No other duty can take it within the rules."));
    return all.map(({ duty: id }) => [id, "trip"]);
  }
  const words = { trip: "This piece", rest: "All from this trip on", tail: "Swap tails" };
  const others = drivers.filter((it) => it !== duty && !isUndriven(it.id));
  const types = Object.keys(result.crew_figures.duties_by_type).map((id) => [id, id]);
  const content = [
    group(
      `Who can take bus ${piece.vehicle} from ${clock(piece.start)} to ${clock(piece.end)}`,
      offers,
    ),
    moveGroup("Duty", words, others, choice, commands),
    !isUndriven(duty.id) &&
      group(
        duty.label,
        h(
          "p",
          {},
          `On at ${clock(duty.start)}, off at ${clock(duty.end)}. Paid for ${duration(60 * duty.paid_minutes)}, at ${number(duty.cost, 2)}.`,
        ),
        menu("Type", types, duty.type, (type) => commands.setTerms(choice, { type })),
        menu("Depot", named(result.depots), duty.depot, (depot) =>
          commands.setTerms(choice, { depot }),
        ),
      ),
  ];
  return { content, offers, look };
}

/** The panel's `content` and `reasons`, and `look(tint)`, which fetches its offers and tells `tint` their rows. */
export function panelFor(draft, choice, found, commands) {
  const { offers, look, ...parts } = (choice.duty ? dutyPanel : tripPanel)(
    draft,
    choice,
    found,
    commands,
  );
  const lookAndTint = (tint) =>
    reporting(offers, async () => {
      const moves = await look();
      if (offers.isConnected) tint(new Map(moves));
    });
  return { ...parts, look: lookAndTint };
}
