// Each battery through the day, each charger against its limits, and the list of charges.

import { clockAxis, drawing, legend, numberAxis, plot, stepPath } from "../charts/plot.js";
import { fill, h, svg } from "../ui/dom.js";
import { clock, counted, duration, HOUR, number, parseClock } from "../ui/format.js";
import { byId, greatest, least } from "../ui/lists.js";
import { card, disclosure, labelled, select, stats } from "../ui/parts.js";
import { remember } from "../ui/router.js";
import { numberColumn, table, textColumn } from "../ui/table.js";

const DAY = 24 * HOUR;
const tenths = (amount) => number(amount, 1);
const limitText = (value) => (value === null ? "no limit" : number(value));
const limitLine = (across, level, x, y) =>
  svg("path", { class: "limit", d: `M${x(across.from)},${y(level)}H${x(across.to)}` });

/** `[time, kWh]` at the start and the end of each movement and each charge. */
function levels({ activities, charges, battery }) {
  const events = [...activities.filter(({ kind }) => kind !== "depot"), ...charges];
  let held = battery.kwh;
  return events
    .sort((a, b) => a.start - b.start || a.end - b.end)
    .flatMap(({ start, end, kwh, kwh_left: left }) => {
      const before = held;
      held = left ?? held + kwh;
      return [
        [start, before],
        [end, held],
      ];
    });
}

const lowest = (vehicle) => least(levels(vehicle), ([, kwh]) => kwh);

function batteryChart(vehicle) {
  const points = levels(vehicle);
  const { kwh, reserve_kwh: reserve } = vehicle.battery;
  const label = `Bus ${vehicle.id}: from ${number(kwh)} kWh down to ${number(lowest(vehicle))}`;
  return drawing(label, (width) => {
    const [from, to] = [Math.floor(points[0][0] / HOUR), Math.floor(points.at(-1)[0] / HOUR) + 1];
    const across = clockAxis(from * HOUR, to * HOUR, width);
    return plot({ width, height: 240, across, up: numberAxis(0, kwh, number) }, (x, y) => [
      vehicle.charges.map(({ start, end }) =>
        svg("path", { class: "charge", d: `M${x(start)},${y(0)}V${y(kwh)}H${x(end)}V${y(0)}Z` }),
      ),
      limitLine(across, reserve, x, y),
      svg("path", { class: "curve", d: `M${points.map(([t, v]) => `${x(t)},${y(v)}`).join("L")}` }),
    ]);
  }).element;
}

const CHARGE_COLUMNS = [
  textColumn("At", (charge) => charge.place),
  numberColumn("From", (charge) => charge.start, clock),
  numberColumn("To", (charge) => charge.end, clock),
  numberColumn("Lasts", (charge) => charge.end - charge.start, duration),
  numberColumn("kWh", (charge) => charge.kwh, tenths),
];

export const chargeTable = ({ id, charges }) =>
  table(`The charges of bus ${id}`, CHARGE_COLUMNS, charges);

function batteryCard(vehicles, query) {
  const known = byId(vehicles);
  const content = h("div");
  const draw = (vehicle) => fill(content, batteryChart(vehicle), chargeTable(vehicle));
  const first = known.get(query.get("bus")) ?? vehicles[0];
  const choices = vehicles.map(({ id, typeName }) => [id, `Bus ${id} · ${typeName}`]);
  const choose = (id) => {
    remember({ bus: id });
    draw(known.get(id));
  };
  draw(first);
  const columns = [
    textColumn("Bus", (vehicle) => vehicle.id),
    textColumn("Type", (vehicle) => vehicle.typeName),
    numberColumn("Charges", (vehicle) => vehicle.charges.length),
    numberColumn("Lowest kWh", lowest, tenths),
    numberColumn("Reserve kWh", (vehicle) => vehicle.battery.reserve_kwh, tenths),
  ];
  return card(
    "A battery through the day",
    "In kWh, until it is full again. Times from 24:00 are on the next day.",
    h(
      "div",
      { class: "toolbar" },
      labelled("Bus", select(choices, first.id, choose)),
      legend([
        ["curve", "In the battery"],
        ["charge", "Charging"],
        ["limit", "Reserve"],
      ]),
    ),
    content,
    disclosure("All buses as a table", () => table("Batteries", columns, vehicles, { limit: 50 })),
  );
}

function loadChart(title, load, field, limit) {
  const points = [...load.map((step) => [parseClock(step.from), step[field]]), [DAY, 0]];
  const peak = greatest(points, ([, value]) => value);
  const up = numberAxis(0, Math.max(peak, limit ?? 0), number, 3);
  const note = limit === null ? `at most ${number(peak)}` : `${number(peak)} of ${number(limit)}`;
  const image = drawing(`${title}: ${note}`, (width) => {
    const across = clockAxis(0, DAY, width);
    return plot({ width, height: 140, across, up }, (x, y) => [
      svg("path", { class: "area", d: `${stepPath(points, x, y)}H${x(0)}Z` }),
      svg("path", { class: "curve", d: stepPath(points, x, y) }),
      limit !== null && limitLine(across, limit, x, y),
    ]);
  });
  return h("div", {}, h("h3", {}, title, h("span", { class: "muted" }, note)), image.element);
}

function chargersCard({ result, names }) {
  const { chargers } = result.charging;
  const place = ({ charger }) => names.station(charger.at);
  const columns = [
    textColumn("At", place),
    numberColumn("kW a point", ({ charger }) => charger.kw),
    numberColumn("Points needed", (use) => use.peak_points),
    numberColumn("Points", ({ charger }) => charger.points, limitText),
    numberColumn("Peak kW", (use) => use.peak_kw),
    numberColumn("Grid kW", ({ charger }) => charger.grid_kw, limitText),
    numberColumn("kWh a day", (use) => use.kwh),
  ];
  const charts = chargers
    .filter((use) => use.kwh > 0)
    .map((use) => [
      loadChart(`${place(use)}, points`, use.load, "points", use.charger.points),
      loadChart(`${place(use)}, kW`, use.load, "kw", use.charger.grid_kw),
    ]);
  return card(
    "Chargers",
    "Round the clock. A dashed line is a charger's limit.",
    table("Chargers", columns, chargers),
    h("div", { class: "small-charts pairs" }, charts),
  );
}

function todayCard({ result, names }) {
  const blocks = result.current?.block_ranges ?? [];
  const able = blocks.filter((block) => !block.lacking_kwh).length;
  const columns = [
    textColumn("Block", (block) => block.block),
    textColumn("Type", (block) => names.type(block.type)),
    textColumn("Can be run", (block) => (block.lacking_kwh ? "no" : "yes")),
    numberColumn("km", (block) => block.km),
    numberColumn("kWh", (block) => block.kwh),
    numberColumn("kWh lacking", (block) => block.lacking_kwh, tenths),
  ];
  return (
    blocks.length > 0 &&
    card(
      "Today's blocks on batteries",
      `${number(able)} of ${counted(blocks.length, "block")} can be run as they are, each by a full bus that always finds a free point.`,
      table("Today's blocks on batteries", columns, blocks, { limit: 20 }),
    )
  );
}

export function chargingView(plan, { query }) {
  const { charging, cost } = plan.result;
  const electric = plan.vehicles.filter((vehicle) => vehicle.battery);
  return [
    stats([
      { label: "Electric buses", value: number(electric.length) },
      {
        label: "Plug-ins",
        value: number(charging.plug_in_count),
        note: counted(charging.charge_count, "charge"),
      },
      { label: "Peak power", value: `${number(charging.peak_kw)} kW` },
      {
        label: "Energy",
        value: `${number(charging.kwh)} kWh`,
        note: `costs ${number(cost.energy)}`,
      },
    ]),
    electric.length > 0 && batteryCard(electric, query),
    chargersCard(plan),
    todayCard(plan),
  ];
}
