// The form's controls. Each knows its JSON pointer, so that a fault can be shown beside it.

import { h, uniqueId } from "../ui/dom.js";
import { naturalOrder } from "../ui/format.js";
import { labelled, select } from "../ui/parts.js";

const asText = (text) => text || undefined;

/** Text that is no number is passed on as it is: the service then says what is wrong with it. */
export const asNumber = (text) => (/^-?\d*\.?\d+$/.test(text) ? Number(text) : asText(text));

/** An input that gives `onValue` what `parse` makes of its text. */
export function textInput({ pointer, value, parse = asText, ...attributes }, onValue) {
  return h("input", {
    value,
    "data-pointer": pointer,
    inputmode: parse === asNumber && "decimal",
    autocomplete: "off",
    onchange: (event) => onValue(parse(event.target.value.trim())),
    ...attributes,
  });
}

export function settingField(draft, { pointer, label, preset, choices }) {
  const value = draft.get(pointer) ?? preset;
  const set = (chosen) => draft.set(pointer, chosen);
  const control = choices
    ? select(choices, value, set)
    : textInput({ pointer, value, placeholder: preset, parse: asNumber }, set);
  control.dataset.pointer = pointer;
  return labelled(label, control);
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
  const note = h("small", { class: "fault", id: uniqueId(), role: "alert" }, message);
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
  return faults.filter(({ pointer, message }) => {
    const control = controls.find(({ dataset }) => dataset.pointer === pointer);
    if (control) markFault(control, message);
    return !control;
  });
}
