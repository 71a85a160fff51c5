// Tables of the settings that differ by line or by station.

import { h } from "../ui/dom.js";
import { naturalOrder } from "../ui/format.js";
import { table, textColumn } from "../ui/table.js";
import { asNumber, textInput } from "./fields.js";

export const nameOf = (item) => item.name || item.id;

export const byName = (items) => items.toSorted((a, b) => naturalOrder(nameOf(a), nameOf(b)));

const keep = (map, id, value) => (value === undefined ? map.delete(id) : map.set(id, value));

/** For a setting that has a number per id. `what` labels an item's field. */
export function numberByItem(draft, { pointer }, title, what) {
  const values = new Map(Object.entries(draft.get(pointer) ?? {}));
  const input = (item) =>
    textInput(
      {
        pointer: `${pointer}/${item.id.replaceAll("~", "~0").replaceAll("/", "~1")}`,
        value: values.get(item.id),
        parse: asNumber,
        placeholder: "as above",
        "aria-label": `${what} ${nameOf(item)}`,
      },
      (value) => {
        keep(values, item.id, value);
        draft.set(pointer, Object.fromEntries(values));
      },
    );
  return textColumn(title, input);
}

/** For a setting that has lists of at least `least` ids: items with the same text form one. */
export function groupByItem(draft, { pointer }, title, what, least = 1) {
  const groups = draft.get(pointer) ?? [];
  const groupOf = new Map(groups.flatMap((ids, at) => ids.map((id) => [id, `${at + 1}`])));
  const members = (group) => [...groupOf.keys()].filter((id) => groupOf.get(id) === group);
  const input = (item) =>
    textInput(
      { value: groupOf.get(item.id), placeholder: "none", "aria-label": `${what} ${nameOf(item)}` },
      (name) => {
        keep(groupOf, item.id, name);
        const lists = [...new Set(groupOf.values())].map(members);
        draft.set(
          pointer,
          lists.filter((ids) => ids.length >= least),
        );
      },
    );
  return textColumn(title, input);
}

export const itemTable = (label, kind, items, columns) =>
  h(
    "div",
    { class: "line-table" },
    table(label, [textColumn(kind, nameOf), ...columns], byName(items)),
  );
