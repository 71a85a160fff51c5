// The single connections that must survive any shift.

import { fill, h } from "../ui/dom.js";
import { button, select } from "../ui/parts.js";
import { table, textColumn } from "../ui/table.js";
import { byName, nameOf } from "./by-item.js";
import { asNumber, textInput } from "./fields.js";
import { TRANSFERS } from "./settings.js";

export function transferEditor(draft, lines, stations) {
  const element = h("div", { class: "editor" });
  const rows = structuredClone(draft.get(TRANSFERS.pointer) ?? []);
  const save = () => draft.set(TRANSFERS.pointer, rows.length > 0 ? rows : undefined);

  /** A menu of `items`, or else a number. */
  const column = (field, title, items) =>
    textColumn(title, (row) => {
      const set = (value) => {
        row[field] = value;
        save();
      };
      const known = items?.some(({ id }) => id === row[field]) ? [] : [{ id: row[field] }];
      const control = items
        ? select(
            byName([...items, ...known]).map((it) => [it.id, nameOf(it)]),
            row[field],
            set,
          )
        : textInput({ value: row[field], parse: asNumber }, set);
      control.dataset.pointer = `${TRANSFERS.pointer}/${rows.indexOf(row)}/${field}`;
      control.ariaLabel = `${title}, connection ${rows.indexOf(row) + 1}`;
      return control;
    });

  function change(edit) {
    edit();
    save();
    draw().querySelector(".add").focus();
  }

  function draw() {
    const remove = (row) =>
      button("Remove", () => change(() => rows.splice(rows.indexOf(row), 1)), { class: "quiet" });
    const columns = [
      column("station", "At", stations),
      column("from_line", "From line", lines),
      column("to_line", "To line", lines),
      column("min_minutes", "Shortest wait"),
      column("max_minutes", "Longest wait"),
      textColumn(h("span", { class: "unseen" }, "Remove"), remove),
    ];
    const ends = { from_line: lines[0].id, to_line: lines.at(-1).id };
    const add = () =>
      rows.push({ station: stations[0].id, ...ends, min_minutes: 2, max_minutes: 8 });
    return fill(
      element,
      rows.length > 0 && table(TRANSFERS.label, columns, rows),
      button("Add a connection to keep", () => change(add), { class: "quiet add" }),
    );
  }

  return draw();
}
