// The duty chart: a row per driver, with a bar for each piece, break and journey.

import { legend, multiples } from "../charts/plot.js";
import { h } from "../ui/dom.js";
import { clock, counted, HOUR } from "../ui/format.js";
import { greatest, groupBy, least } from "../ui/lists.js";
import { DUTY_STEPS } from "./roster.js";

const LEGEND = [
  ["piece", "On a bus, with its number"],
  ["break", "Break"],
  ["travel", "Travel, signing on and off"],
];

function inWords(what, { origin, destination, start, end }) {
  const where = origin === destination ? origin : `${origin} → ${destination}`;
  return `${what}: ${where}, ${clock(start)} to ${clock(end)}`;
}

/** `links` has `duty(id)` and `piece(piece)`, which give addresses. Today's duties have none. */
export function dutyChart(duties, links) {
  const from = Math.floor(least(duties, ({ start }) => start) / HOUR) * HOUR;
  const to = Math.ceil(greatest(duties, ({ end }) => end) / HOUR) * HOUR + HOUR / 2;
  const share = (seconds) => `${(100 * seconds) / (to - from)}%`;
  const place = ({ start, end }) => ({ left: share(start - from), width: share(end - start) });

  function pieceBar(piece) {
    const title = inWords(`${links ? "Bus" : "Block"} ${piece.vehicle}`, piece);
    const link = links && { href: links.piece(piece), "aria-label": title };
    const attributes = { class: "piece", style: place(piece), title, ...link };
    return h(links ? "a" : "span", attributes, piece.vehicle);
  }

  const eventBar = (event) =>
    h("span", {
      class: event.kind === "break" ? "break" : "travel",
      style: place(event),
      title: inWords(DUTY_STEPS[event.kind], event),
    });

  const row = (label, ...bars) =>
    h("div", { class: "duty-row" }, h("div", {}, label), h("div", { class: "track" }, bars));

  const dutyRow = (duty) =>
    row(
      links ? h("a", { href: links.duty(duty.id) }, `Duty ${duty.id}`) : duty.id,
      h("span", { class: "spread", style: place(duty) }),
      duty.pieces.map(pieceBar),
      duty.events.map(eventBar),
    );

  const hours = multiples(from, to - HOUR, 2 * HOUR).map((time) =>
    h("span", { class: "hour", style: { left: share(time - from) } }, clock(time)),
  );
  const groups = [...groupBy(duties, ({ type }) => type)].map(([type, own]) => [
    h("h3", {}, type, h("span", { class: "muted" }, counted(own.length, "duty", "duties"))),
    own.map(dutyRow),
  ]);
  const frame = { class: "duty-chart", role: "group", "aria-label": "Duty chart", tabindex: 0 };
  return [legend(LEGEND), h("div", frame, row("", hours), groups)];
}
