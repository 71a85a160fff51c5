// Beside a message that names a setting, the control for that setting.

import { h } from "../ui/dom.js";
import { button, labelled, select } from "../ui/parts.js";
import { settingAt, settingsIn } from "../ui/wording.js";
import { isSimple, settingField, textInput } from "./fields.js";
import { COLUMN_NAMES, COLUMNS, SHEETS } from "./settings.js";

const ALL_SHEETS = "*";

const named = (texts) => texts.map((text) => [text, text === ALL_SHEETS ? "All of them" : text]);

/** Buttons where there are few `choices`. Nothing is chosen by walking through a menu. */
function choice(label, choices, choose) {
  const buttons = named(choices).map(([value, text]) => button(text, () => choose(value)));
  return h(
    "div",
    { class: "actions", role: "group", "aria-label": label },
    h("strong", {}, label),
    buttons,
  );
}

/** For columns that were not read: which one, and what it holds. */
function columnUse(draft, pointer, headers) {
  const names = Object.entries(COLUMN_NAMES[pointer.split("/")[3]] ?? {});
  if (names.length === 0 || headers.length === 0) return null;
  const [header, name] = [named(headers), names].map((choices) =>
    select(choices, null, () => null),
  );
  const use = () => draft.set(`${pointer}/${name.value}`, header.value);
  return h(
    "div",
    { class: "actions" },
    labelled("The column", header),
    labelled("holds", name),
    button("Read it so", use),
  );
}

function control(draft, pointer, { column, choices = [], examples = [] }) {
  const setting = settingAt(pointer);
  const set = (value) => draft.set(pointer, value);
  if (setting === COLUMNS) {
    if (choices.length === 0) return columnUse(draft, pointer, examples);
    const what = COLUMN_NAMES[pointer.split("/")[3]]?.[column] ?? column.replaceAll("_", " ");
    return choice(`Which column holds ${what}?`, choices, (it) =>
      draft.set(`${pointer}/${column}`, it),
    );
  }
  if (choices.length > 0) return choice(`${setting.label}:`, choices, set);
  if (setting === SHEETS) {
    return examples.length > 0
      ? choice(`${setting.label}:`, examples, set)
      : labelled(setting.label, textInput({ value: draft.get(pointer) }, set));
  }
  if (setting?.pointer !== pointer || !isSimple(setting)) return null;
  return settingField(draft, setting, setting.suggestsExamples ? examples : []);
}

/** A function that gives the controls for a notice or a fault. */
export const remediesFor = (draft) => (item) => {
  const controls = settingsIn(item.message).flatMap(
    (pointer) => control(draft, pointer, item) ?? [],
  );
  // A fault is shown at the setting's own field.
  for (const input of controls.flatMap((it) => [...it.querySelectorAll("[data-pointer]")]))
    delete input.dataset.pointer;
  return controls.length > 0 && h("div", { class: "remedy" }, controls);
};
