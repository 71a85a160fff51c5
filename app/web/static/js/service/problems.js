// Shows a problem document, with the place of each fault.

import { fill, h } from "../ui/dom.js";
import { inPlainWords, placeInWords } from "../ui/wording.js";
import { ApiError } from "./api.js";

function faultItem(fault, remedies) {
  const { file, row, column, pointer, message, choices } = fault;
  const place = [
    file,
    row && `row ${row}`,
    column && !choices && `column ${column}`,
    pointer && placeInWords(pointer),
  ];
  const where = place.filter(Boolean).join(", ");
  return h(
    "li",
    {},
    where && h("strong", {}, `${where}: `),
    inPlainWords(message),
    remedies?.(fault),
  );
}

/** `remedies(fault)` may give controls to stand beside a fault. */
export function problemBox({ title, detail, errors }, remedies) {
  const isDoubt = remedies && errors?.length > 0 && errors.every(({ choices }) => choices);
  return h(
    "div",
    { class: `callout ${isDoubt ? "warn" : "bad"}`, role: "alert" },
    h("strong", {}, isDoubt ? "Which is meant?" : title),
    errors?.length
      ? h(
          "ul",
          {},
          errors.map((fault) => faultItem(fault, remedies)),
        )
      : h("p", {}, inPlainWords(detail ?? "")),
  );
}

/** The problem document of a failed call, or null where its view was left. Other errors rise. */
export function problemIn(error) {
  if (error instanceof ApiError) return error.problem;
  if (error.name === "AbortError") return null;
  throw error;
}

/** Run `action`, and show in `element` why it failed, if it does. */
export async function reporting(element, action, remedies) {
  try {
    await action();
  } catch (error) {
    const problem = problemIn(error);
    if (problem) fill(element, problemBox(problem, remedies));
  }
}
