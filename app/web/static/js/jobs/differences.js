// The settings in which some jobs differ.

import { modelName } from "../result/words.js";
import { isObject } from "../start/draft.js";
import { ALL_SETTINGS, BASE, INPUTS, MODEL } from "../start/settings.js";
import { counted, day } from "../ui/format.js";

const KNOWN = new Map([...INPUTS, ...ALL_SETTINGS].map((setting) => [setting.pointer, setting]));
const UNCOMPARED = /^\/(name|labels|webhook_url|date|model|fleet)(\/|$)/;
const ANY_LINE = { only_lines: "any line" };
const MOST_LISTED = 8;

const words = (name) => name.replaceAll("_", " ");

function describe(value, setting, uploadNames) {
  if (setting?.resource) return typeof value === "string" ? uploadNames.get(value) : "in the job";
  if (setting === BASE) return "an earlier plan";
  if (typeof value === "boolean" || isObject(value)) return value ? "yes" : "no";
  if (!Array.isArray(value)) {
    return setting?.choices?.find(([key]) => key === value)?.[1] ?? String(value);
  }
  const isShort = value.length <= MOST_LISTED && !value.some(isObject);
  return isShort
    ? value.join(value.some(Array.isArray) ? "; " : ", ") || "none"
    : counted(value.length, "item");
}

/** `[pointer, value]` for each setting in `part`. An input, however large, is one setting. */
function leaves(part, pointer = "") {
  if (!isObject(part) || KNOWN.get(pointer)?.resource || pointer === BASE.pointer)
    return [[pointer, part]];
  const below = Object.entries(part).flatMap(([name, value]) =>
    leaves(value, `${pointer}/${name}`),
  );
  return KNOWN.has(pointer) ? [[pointer, part], ...below] : below;
}

/** The settings of the job as it was posted, with the defaults of those that the form offers. */
function requestSettings(request, allRetime) {
  const presets = ALL_SETTINGS.filter(
    ({ pointer }) => allRetime || !pointer.startsWith("/retiming"),
  ).map(({ pointer, preset }) => [pointer, preset]);
  return [...presets, ...leaves(request)].filter(
    ([pointer, value]) => value !== null && !UNCOMPARED.test(pointer),
  );
}

/** The fleet as it was planned with, whether it was uploaded, typed or assumed. */
function fleetSettings({ vehicle_types: types, depots }) {
  return [...types, ...depots].flatMap(({ id, name, battery, ...fields }) =>
    Object.entries({ ...fields, ...battery, ...(fields.only_lines === null && ANY_LINE) })
      .filter(([, value]) => value !== null)
      .map(([field, value]) => [`${name || id}: ${words(field)}`, value]),
  );
}

/** A map from each setting's title to its `value`, and its `text` for people. */
function settingsOf({ request, result }, { uploadNames, withFleet, allRetime }) {
  const date = result?.date ?? request.date;
  const entries = [
    [MODEL.label, modelName(request.model ?? MODEL.preset)],
    ["Day", date ? day(date) : "not set"],
    ["Lines may shift", Boolean(request.retiming)],
    ...(withFleet ? fleetSettings(result) : []),
  ].map(([title, value]) => [title, { value, text: describe(value) }]);
  const posted = requestSettings(request, allRetime).map(([pointer, value]) => {
    const setting = KNOWN.get(pointer);
    const title = setting?.label ?? words(pointer.slice(1)).replaceAll("/", ": ");
    return [title, { value, text: describe(value, setting, uploadNames) ?? "an earlier file" }];
  });
  return new Map([...entries, ...posted]);
}

/** A `{title, texts}` per setting that is not the same in all `plans`, with a text per plan. */
export function differences(plans, uploadNames) {
  const withFleet = plans.every(({ result }) => result);
  const allRetime = plans.every(({ request }) => request.retiming);
  const all = plans.map((plan) => settingsOf(plan, { uploadNames, withFleet, allRetime }));
  const titles = new Set(all.flatMap((settings) => [...settings.keys()]));
  const differs = (title) =>
    new Set(all.map((settings) => JSON.stringify(settings.get(title)?.value))).size > 1;
  return [...titles].filter(differs).map((title) => ({
    title,
    texts: all.map((settings) => settings.get(title)?.text ?? "not set"),
  }));
}
