// A printable sheet per bus: its day, movement by movement.

import { h } from "../ui/dom.js";
import { clock, counted, day, duration, number } from "../ui/format.js";
import { sum } from "../ui/lists.js";
import { card } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { chargeTable } from "./charging.js";
import { printable } from "./printable.js";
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
  // A stay in the depot is the wait after its pull-in.
  const moves = activities.filter(({ kind }) => kind !== "depot");
  const rows = moves.map((activity, index) => ({
    ...activity,
    waitSeconds: (moves[index + 1]?.start ?? activity.end) - activity.end,
  }));
  const facts = [
    typeName,
    `from ${depotName}`,
    `${clock(start)} to ${clock(end)}`,
    counted(rows.filter((row) => row.trip).length, "trip"),
    `${number(sum(rows, (row) => row.km ?? 0))} km`,
    result.date && day(result.date),
  ];
  return card(
    `Bus ${id}`,
    facts.filter(Boolean).join(" · "),
    table(`The day of bus ${id}`, SHEET_COLUMNS, rows, {
      rowClass: (row) => !row.trip && "off-service",
    }),
    charges.length > 0 && [h("h3", {}, "Charges"), chargeTable(vehicle)],
  );
}

export function sheetsView(plan, { query }) {
  return printable(plan.vehicles, query, {
    key: "bus",
    title: "Bus",
    many: "buses",
    paper: "sheet",
    note: ({ typeName }) => typeName,
    page: (vehicle) => sheet(plan, vehicle),
  });
}
