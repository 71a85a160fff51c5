// Shows a problem document, with the place of each fault.

import { fill, h } from "../ui/dom.js";
import { ApiError } from "./api.js";

/** `/fleet/vehicle_types/0/fixed_cost` as "Fleet, vehicle types 1, fixed cost". */
function inWords(pointer) {
  const text = pointer
    .replace(/\/(\d+)(?=\/|$)/g, (_, index) => ` ${Number(index) + 1}`)
    .slice(1)
    .replaceAll("/", ", ")
    .replaceAll("_", " ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function faultItem({ file, row, column, pointer, message }) {
  const place = [
    file,
    row && `row ${row}`,
    column && `column ${column}`,
    pointer && inWords(pointer),
  ];
  const where = place.filter(Boolean).join(", ");
  return h("li", {}, where && h("strong", {}, `${where}: `), message);
}

export function problemBox({ title, detail, errors }) {
  return h(
    "div",
    { class: "callout bad", role: "alert" },
    h("strong", {}, title),
    errors?.length ? h("ul", {}, errors.map(faultItem)) : h("p", {}, detail),
  );
}

/** The problem document of a failed call, or null where its view was left. Other errors rise. */
export function problemIn(error) {
  if (error instanceof ApiError) return error.problem;
  if (error.name === "AbortError") return null;
  throw error;
}

/** Run `action`, and show in `element` why it failed, if it does. */
export async function reporting(element, action) {
  try {
    await action();
  } catch (error) {
    const problem = problemIn(error);
    if (problem) fill(element, problemBox(problem));
  }
}
