// Tables that sort by a column, and show a long list a part at a time.

import { fill, h } from "./dom.js";
import { NONE, naturalOrder, number } from "./format.js";
import { button } from "./parts.js";

const ROWS_PER_STEP = 200;

/** A column of text. `show(value, row)` may turn the value into an element. */
export const textColumn = (title, value, show = (text) => text ?? NONE) => ({ title, value, show });

/** A column of numbers, set to the right. */
export const numberColumn = (title, value, show = (amount) => number(amount)) => ({
  title,
  value,
  show,
  numeric: true,
});

/** A frame that scrolls sideways on a narrow screen, also by keyboard. */
function scrollFrame(label, content) {
  const attributes = { class: "table-frame", role: "group", "aria-label": label, tabindex: 0 };
  return h("div", attributes, content);
}

function sorted(rows, column, descending) {
  const order = (a, b) => (column.numeric ? a - b : naturalOrder(a, b));
  return rows.toSorted((first, second) => {
    const [a, b] = [column.value(first) ?? null, column.value(second) ?? null];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return descending ? order(b, a) : order(a, b);
  });
}

function bodyRow(columns, row, rowClass) {
  const cells = columns.map((column, index) =>
    h(
      index === 0 ? "th" : "td",
      {
        scope: index === 0 && "row",
        class: column.numeric && "numeric",
        "data-title": typeof column.title === "string" && column.title,
      },
      column.show(column.value(row), row),
    ),
  );
  return h("tr", { class: rowClass?.(row) }, cells);
}

/** A table of `rows`. With a `limit`, it starts with that many and can be sorted. */
export function table(label, columns, rows, { limit, rowClass } = {}) {
  const body = h("tbody");
  const status = h("span", { class: "muted" });
  const footer = h("div", { class: "table-footer" }, status, button("Show more", showMore));
  const headers = columns.map((column) =>
    h(
      "th",
      { scope: "col", class: column.numeric && "numeric" },
      limit ? button(column.title, () => sortBy(column), { class: "sort" }) : column.title,
    ),
  );
  let ordered = rows;
  let shown = limit ?? rows.length;

  function showMore() {
    shown += ROWS_PER_STEP;
    draw();
  }

  function sortBy(column) {
    const header = headers[columns.indexOf(column)];
    const descending = header.getAttribute("aria-sort") === "ascending";
    for (const other of headers) other.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", descending ? "descending" : "ascending");
    ordered = sorted(rows, column, descending);
    draw();
  }

  function draw() {
    fill(
      body,
      ordered.slice(0, shown).map((row) => bodyRow(columns, row, rowClass)),
    );
    footer.hidden = shown >= rows.length;
    fill(status, `${number(shown)} of ${number(rows.length)} rows`);
  }

  draw();
  const grid = h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, headers)), body);
  return h("div", {}, scrollFrame(label, grid), footer);
}
