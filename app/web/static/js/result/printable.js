// One page of paper per item: shown one at a time, and printed alone or all together.

import { fill, h } from "../ui/dom.js";
import { counted } from "../ui/format.js";
import { byId } from "../ui/lists.js";
import { button, labelled, select } from "../ui/parts.js";
import { remember } from "../ui/router.js";

/** `key` names one item in the address, `page(item)` makes its `paper`, and `note(item)` lists it. */
export function printable(items, query, { key, title, many, paper, note, page }) {
  const known = byId(items);
  const sheets = h("div", { class: "sheets" });
  let chosen = known.get(query.get(key)) ?? items[0];

  function draw(shown) {
    const pages = shown.map(page);
    for (const each of pages) each.classList.add("sheet");
    fill(sheets, pages);
  }

  function choose(id) {
    chosen = known.get(id);
    remember({ [key]: id });
    draw([chosen]);
  }

  function printAll() {
    draw(items);
    addEventListener("afterprint", () => draw([chosen]), { once: true });
    print();
  }

  const choices = items.map((item) => [item.id, `${title} ${item.id} · ${note(item)}`]);
  draw([chosen]);
  return [
    h(
      "div",
      { class: "toolbar" },
      labelled(title, select(choices, chosen.id, choose)),
      button(`Print this ${paper}`, () => print()),
      button(`Print all ${counted(items.length, key, many)}`, printAll),
    ),
    sheets,
  ];
}
