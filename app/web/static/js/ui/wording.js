// The service's messages in the page's words: a setting by its label, and an item by its name.

import { ALL_SETTINGS, INPUTS } from "../start/settings.js";
import { clock, parseClock } from "./format.js";

const SETTING =
  /\b(?:reading|rules|retiming|estimates|limits|locks|crew|fleet)(?:\.(?!(?:txt|csv|json|xlsx|zip)\b)[a-z_]+)+(?:=true)?/;
const FIELD =
  /\b[a-z]+(?:_[a-z]+)*_(?:minutes|seconds|percent|kwh?|cost|hour|km|trip|lines|types?|today)\b/;
/** Users' own text is quoted, and stays as it is. So do the columns of GTFS. */
const LEFT_ALONE = /(?<!\w)'[^']*'|"[^"]*"|\broute_type\b|\btransfer_type\b/;
const TERMS = new RegExp(
  `(${LEFT_ALONE.source})|${SETTING.source}|${FIELD.source}|\\b[ms]v-[fms]t\\b`,
  "g",
);
const FOR_PROGRAMS = / on the page, add --like-today, or set rules\.like_today/;
const ITEMS = {
  vehicle_types: "bus type",
  depots: "depot",
  chargers: "charger",
  energy_prices: "price",
  duty_types: "duty type",
  transfers: "connection",
  trips: "trip",
  buses: "bus",
  duties: "duty",
};

const pointerOf = (term) => `/${term.replace("=true", "").replaceAll(".", "/")}`;
const spaced = (name) => name.replaceAll("_", " ");

/** The form's setting at `pointer`, or the one that holds it. */
export const settingAt = (pointer) =>
  ALL_SETTINGS.filter((it) => `${pointer}/`.startsWith(`${it.pointer}/`)).sort(
    (a, b) => b.pointer.length - a.pointer.length,
  )[0];

/** The pointers of the settings that a message names. */
export const settingsIn = (message) => [
  ...new Set(
    [...message.matchAll(TERMS)].flatMap(([term, kept]) =>
      !kept && term.includes(".") ? pointerOf(term) : [],
    ),
  ),
];

function termInWords(term, kept) {
  if (kept) return term;
  if (term.includes("-")) return term.toUpperCase();
  const setting = term.includes(".")
    ? settingAt(pointerOf(term))
    : ALL_SETTINGS.find(({ pointer }) => pointer.endsWith(`/${term}`));
  return setting ? `“${setting.label}”` : spaced(term.split(".").at(-1));
}

export const inPlainWords = (message) =>
  message.replace(FOR_PROGRAMS, "").replace(TERMS, termInWords);

/** A setting's label, or `/fleet/vehicle_types/0/fixed_cost` as "Bus type 1, fixed cost". */
export function placeInWords(pointer) {
  const known = [...ALL_SETTINGS, ...INPUTS].find((it) => it.pointer === pointer);
  const steps = pointer
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const isNumber = (step) => /^\d+$/.test(step ?? "");
  const words = steps.flatMap((step, at) => {
    if (isNumber(step) || (at === 0 && isNumber(steps[2]) && steps[1] in ITEMS)) return [];
    const number = Number(steps[at + 1]) + 1;
    return isNumber(steps[at + 1]) ? `${ITEMS[step] ?? spaced(step)} ${number}` : spaced(step);
  });
  const text = known?.label ?? words.join(", ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** `notices` in which the ids of these `trips`, `stations` and `lines` have become their names.
 * An id may be of several kinds, so the message must speak of the kind too. */
export function withNames(notices, { trips = [], stations = [], lines = [] }) {
  const named = (items) => new Map(items.map(({ id, name }) => [id, name || id]));
  const lineNames = named(lines);
  const tripName = ({ id, line, departure }) => [
    id,
    `line ${lineNames.get(line) ?? line} at ${clock(parseClock(departure))} (${id})`,
  ];
  const kinds = [
    [/\btrips\b/i, new Map(trips.map(tripName))],
    [/\b(stations|terminals|stops)\b/i, named(stations)],
    [/\b(lines|routes)\b/i, lineNames],
  ];
  return notices.map((notice) => {
    const { message, examples = [] } = notice;
    const fitting = kinds.filter(
      ([word, names]) => word.test(message) && examples.every((id) => names.has(id)),
    );
    if (examples.length === 0 || fitting.length !== 1) return notice;
    const names = examples.map((id) => fitting[0][1].get(id));
    const [listed, renamed] = [examples, names].map((all) => `: ${all.slice(0, 3).join(", ")}`);
    return { ...notice, message: message.replace(listed, () => renamed), examples: names };
  });
}
