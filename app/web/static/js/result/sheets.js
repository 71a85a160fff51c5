// A printable sheet per bus: its day, movement by movement.

import { fill, h } from "../ui/dom.js";
import { buses, clock, counted, day, duration, number } from "../ui/format.js";
import { byId, sum } from "../ui/lists.js";
import { button, card, labelled, select } from "../ui/parts.js";
import { remember } from "../ui/router.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { chargeTable } from "./charging.js";
import { ACTIVITIES } from "./words.js";

const blankUnless = (format) => (value) => (value ? format(value) : "");

const SHEET_COLUMNS = [
  textColumn("Leaves", (row) => clock(row.start)),
  textColumn("What", (row) => (row.trip ? `Line ${row.lineName}` : ACTIVITIES[row.kind])),
  textColumn("From", (row) => row.origin),
  textColumn("To", (row) => row.destination ?? ""),
  textColumn("Arrives", (row) => clock(row.end)),
  numberColumn("Then waits", (row) => row.waitSeconds, blankUnless(duration)),
  numberColumn(
    "km",
    (row) => row.km,
    blankUnless((km) => number(km, 1)),
  ),
  textColumn("Trip", (row) => row.trip ?? ""),
];

function sheet({ result }, vehicle) {
  const { id, typeName, depotName, start, end, activities, charges } = vehicle;
  const rows = activities.map((activity, index) => ({
    ...activity,
    waitSeconds: (activities[index + 1]?.start ?? activity.end) - activity.end,
  }));
  const facts = [
    typeName,
    `from ${depotName}`,
    `${clock(start)} to ${clock(end)}`,
    counted(rows.filter((row) => row.trip).length, "trip"),
    `${number(sum(rows, (row) => row.km ?? 0))} km`,
    result.date && day(result.date),
  ];
  const element = card(
    `Bus ${id}`,
    facts.filter(Boolean).join(" · "),
    table(`The day of bus ${id}`, SHEET_COLUMNS, rows, {
      rowClass: (row) => !row.trip && "off-service",
    }),
    charges.length > 0 && [h("h3", {}, "Charges"), chargeTable(vehicle)],
  );
  element.classList.add("sheet");
  return element;
}

export function sheetsView(plan, { query }) {
  const vehicles = byId(plan.vehicles);
  const sheets = h("div", { class: "sheets" });
  let chosen = vehicles.get(query.get("bus")) ?? plan.vehicles[0];
  const draw = (shown) =>
    fill(
      sheets,
      shown.map((vehicle) => sheet(plan, vehicle)),
    );

  function choose(id) {
    chosen = vehicles.get(id);
    remember({ bus: id });
    draw([chosen]);
  }

  function printAll() {
    draw(plan.vehicles);
    addEventListener("afterprint", () => draw([chosen]), { once: true });
    print();
  }

  const choices = plan.vehicles.map(({ id, typeName }) => [id, `Bus ${id} · ${typeName}`]);
  draw([chosen]);
  return [
    h(
      "div",
      { class: "toolbar" },
      labelled("Bus", select(choices, chosen.id, choose)),
      button("Print this sheet", () => print()),
      button(`Print all ${buses(plan.vehicles.length)}`, printAll),
    ),
    sheets,
  ];
}
