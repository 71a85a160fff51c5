// The form's controls. Each knows its JSON pointer, so that a fault can be shown beside it.

import { h, uniqueId } from "../ui/dom.js";
import { naturalOrder } from "../ui/format.js";
import { labelled, select } from "../ui/parts.js";
import { inPlainWords } from "../ui/wording.js";

const asText = (text) => text || undefined;

const THOUSANDS_OR_DECIMALS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^-?\d{1,3}([., ])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?$/;

/** With a decimal point or comma. Other text is passed on, and the service says what is wrong. */
export function asNumber(text) {
  const groupMark = !/^-?\d*[.,]?\d+$/.test(text) && GROUPED.exec(text)?.[1];
  const plain = (groupMark ? text.replaceAll(groupMark, "") : text).replace(",", ".");
  return /^-?\d*\.?\d+$/.test(plain) ? Number(plain) : asText(text);
}

/** Say beside `input` how a number such as 1.200 was read. */
function noteDoubt(input, value) {
  const text = input.value.trim();
  input.parentElement.querySelector(".doubt")?.remove();
  if (typeof value !== "number" || !THOUSANDS_OR_DECIMALS.test(text)) return;
  const note = `Read as ${value}. For thousands, type ${text.replace(/[.,]/, "")}.`;
  input.after(h("small", { class: "doubt", role: "status" }, note));
}

/** An input that gives `onValue` what `parse` makes of its text. */
export function textInput({ pointer, value, parse = asText, ...attributes }, onValue) {
  return h("input", {
    value,
    "data-pointer": pointer,
    inputmode: parse === asNumber && "decimal",
    autocomplete: "off",
    onchange({ target }) {
      const typed = parse(target.value.trim());
      if (!/\/(lat|lon)$/.test(pointer)) noteDoubt(target, typed);
      onValue(typed);
    },
    ...attributes,
  });
}

const parts = (text, separator) => text.split(separator).flatMap((part) => part.trim() || []);
export const asTexts = (text) => (text ? parts(text, ",") : undefined);

/** How a setting's `form` is read from a field, and written into it. */
const FORMS = {
  number: { parse: asNumber, write: (value) => value },
  text: { parse: asText, write: (value) => value },
  texts: { parse: asTexts, write: (items) => items.join(", ") },
  numbers: { parse: (text) => asTexts(text)?.map(asNumber), write: (items) => items.join(", ") },
  lists: {
    parse: (text) => (text ? parts(text, ";").map(asTexts) : undefined),
    write: (lists) => lists.map((items) => items.join(", ")).join("; "),
  },
};

/** Whether `settingField` can show it. */
export const isSimple = ({ preset, form, choices, unset }) =>
  Boolean(form ?? choices ?? unset) || typeof preset !== "object";

/** `unset` says what applies to an empty field, where that is not the same as its preset. A
 * setting may have a second field beside a message, so each follows the draft. */
export function settingField(draft, setting, suggestions = []) {
  const { pointer, label, preset, choices, unset, form = "number" } = setting;
  let isOwnChange = false;
  function set(chosen) {
    isOwnChange = true;
    draft.set(pointer, chosen);
    isOwnChange = false;
  }
  const isFlag = typeof preset === "boolean";
  const { parse, write } = FORMS[form];
  const input = () =>
    choices
      ? select(choices, null, (chosen) => set(chosen || undefined))
      : textInput({ pointer, placeholder: unset ?? preset, parse }, set);
  const element = isFlag ? tick({}, set, label) : labelled(label, input());
  const control = element.querySelector("input, select");
  function follow() {
    const value = draft.get(pointer) ?? (unset ? null : preset);
    if (isFlag) control.checked = value;
    else control.value = value === null ? "" : write(value);
  }
  control.dataset.pointer = pointer;
  follow();
  draft.addEventListener?.("change", ({ detail }) => {
    if (detail === pointer && !isOwnChange) follow();
  });
  if (suggestions.length > 0)
    element.append(
      suggest(
        control,
        suggestions.map((it) => [it]),
      ),
    );
  return element;
}

/** A list of `[value, text]` suggestions for `input`, to be put beside it. */
export function suggest(input, choices) {
  const options = choices.map(([value, text]) => h("option", { value }, text));
  const list = h("datalist", { id: uniqueId() }, options);
  input.setAttribute("list", list.id);
  return list;
}

export const settingGrid = (draft, settings) =>
  h(
    "div",
    { class: "settings" },
    settings.map((setting) => settingField(draft, setting)),
  );

/** A checkbox or radio button inside its label. */
export function tick(attributes, onTick, ...label) {
  const onchange = (event) => onTick(event.target.checked);
  const input = h("input", { type: "checkbox", onchange, ...attributes });
  return h("label", { class: "tick" }, input, h("span", {}, label));
}

/** A checkbox for each of `items`, each `{id, name}`, of a setting that is a list of ids. */
export function idTicks(draft, { pointer, label }, items) {
  const chosen = () => draft.get(pointer) ?? [];
  const names = new Map(chosen().map((id) => [id, id]));
  for (const { id, name } of items) names.set(id, name || id);
  const ticks = [...names]
    .sort(([, a], [, b]) => naturalOrder(a, b))
    .map(([id, name]) => {
      const toggle = (on) =>
        draft.set(pointer, on ? [...chosen(), id] : chosen().filter((it) => it !== id));
      return tick({ checked: chosen().includes(id) }, toggle, name);
    });
  return h("fieldset", { class: "line-ticks" }, h("legend", {}, label), ticks);
}

function markFault(control, message) {
  const note = h("small", { class: "fault", id: uniqueId(), role: "alert" }, inPlainWords(message));
  control.setAttribute("aria-invalid", "true");
  control.setAttribute("aria-describedby", note.id);
  control.after(note);
  control.closest("details")?.setAttribute("open", "");
}

/** Put each of `faults` at its control in `form`, in place of earlier ones. Gives the rest. */
export function placeFaults(form, faults) {
  for (const note of form.querySelectorAll(".fault")) note.remove();
  const controls = [...form.querySelectorAll("[data-pointer]")];
  for (const control of controls) {
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
  return faults.filter(({ pointer, message, choices }) => {
    const control = !choices && controls.find(({ dataset }) => dataset.pointer === pointer);
    if (control) markFault(control, message);
    return !control;
  });
}
