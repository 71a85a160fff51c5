// A printable card per duty: the driver's day, step by step.

import { printable } from "../result/printable.js";
import { ACTIVITIES } from "../result/words.js";
import { clock, day, duration } from "../ui/format.js";
import { card } from "../ui/parts.js";
import { table, textColumn } from "../ui/table.js";
import { DUTY_STEPS, readDuties, stepsOf } from "./roster.js";

function what({ kind, trip, lineName, vehicle, start, end }) {
  if (kind === "take") return `Take bus ${vehicle}`;
  if (kind === "break") return `Break, ${duration(end - start)}`;
  return trip ? `Line ${lineName}` : (DUTY_STEPS[kind] ?? ACTIVITIES[kind]);
}

const CARD_COLUMNS = [
  textColumn("From", ({ start }) => clock(start)),
  textColumn("What", what),
  textColumn("At", ({ origin }) => origin),
  textColumn("To", ({ trip, origin, destination }) =>
    trip || origin !== destination ? destination : "",
  ),
  textColumn("Until", ({ kind, end }) => (kind === "take" ? "" : clock(end))),
  textColumn("Trip", ({ trip }) => trip ?? ""),
];

function dutyCard(plan, duty) {
  const facts = [
    duty.type,
    `at ${duty.depotName}`,
    `${clock(duty.start)} to ${clock(duty.end)}`,
    `${duration(60 * duty.work_minutes)} of work`,
    `${duration(60 * duty.paid_minutes)} paid`,
    plan.result.date && day(plan.result.date),
  ];
  const rowClass = ({ kind, trip }) => (kind === "take" ? "total" : !trip && "off-service");
  const steps = table(`Duty ${duty.id}`, CARD_COLUMNS, stepsOf(plan, duty), { rowClass });
  return card(`Duty ${duty.id}`, facts.filter(Boolean).join(" · "), steps);
}

export function cardsView(plan, { query }) {
  return printable(readDuties(plan, plan.result.duties), query, {
    key: "duty",
    title: "Duty",
    many: "duties",
    paper: "card",
    note: ({ type }) => type,
    page: (duty) => dutyCard(plan, duty),
  });
}
