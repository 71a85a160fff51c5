// The form for bus types and depots. A list goes into the job only once it is edited, so that the
// plan still names as assumed what the user has left alone.

import { isLocated } from "../result/map.js";
import { fill, h } from "../ui/dom.js";
import { button, card } from "../ui/parts.js";
import { table, textColumn } from "../ui/table.js";
import { isObject } from "./draft.js";
import { BATTERY_FIELDS, ELECTRIC_LISTS, FOR_TYPES } from "./electric.js";
import { asNumber, suggest, textInput } from "./fields.js";
import { depotMap, lineTypes, stopMenu } from "./places.js";
import { UNKNOWN_RUNS } from "./settings.js";

const amount = (field, title, placeholder) => ({ field, title, placeholder, parse: asNumber });

const UNKNOWN_RUN_MINUTES = 15;
const ASSUMED_DEPOT = "Assumed depot";

const LISTS = [
  {
    key: "vehicle_types",
    title: "Bus types",
    item: "bus type",
    fields: [
      { field: "id", title: "Type" },
      { field: "name", title: "Name" },
      amount("capacity", "Places"),
      amount("fixed_cost", "Cost per day"),
      amount("cost_per_hour", "Per hour moving"),
      amount("waiting_cost_per_hour", "Per hour waiting", "as moving"),
      amount("cost_per_km", "Per km", "0"),
      amount("available", "Available", "no limit"),
    ],
  },
  {
    key: "depots",
    title: "Depots",
    item: "depot",
    fields: [
      { field: "id", title: "Depot" },
      { field: "name", title: "Name" },
      amount("lat", "Latitude"),
      amount("lon", "Longitude"),
      amount("capacity", "Room for", "no limit"),
      FOR_TYPES,
    ],
  },
  ...ELECTRIC_LISTS,
];

/** Points the fleet's references to type `from` at type `to`, or drops them where that is unset. */
function redirectType(fleet, from, to) {
  const follow = (id) => (id === from ? to : id);
  fleet.default_vehicle_type = follow(fleet.default_vehicle_type);
  const lines = Object.entries(fleet.line_vehicle_types ?? {});
  fleet.line_vehicle_types = Object.fromEntries(lines.map(([line, id]) => [line, follow(id)]));
  for (const place of [...(fleet.depots ?? []), ...(fleet.chargers ?? [])]) {
    place.vehicle_types &&= place.vehicle_types.map(follow).filter(Boolean);
  }
}

const folded = (title, open, ...content) =>
  h("details", { open }, h("summary", {}, title), content);

/** The batteries of the bus types in `rows`. A type whose fields are all blank has none. */
function batteryTable(rows, save) {
  const input = ({ field, title, write = (value) => value, ...options }, row) => {
    const index = rows.indexOf(row);
    const pointer = `/fleet/vehicle_types/${index}/battery/${field}`;
    const [value, label] = [write(row.battery?.[field]), `${title}, bus type ${index + 1}`];
    return textInput({ ...options, pointer, value, "aria-label": label }, (typed) => {
      const battery = { ...row.battery, [field]: typed };
      const isGiven = (each) => (Array.isArray(each) ? each.length > 0 : Boolean(each));
      row.battery = Object.values(battery).some(isGiven) ? battery : undefined;
      save();
    });
  };
  const columns = BATTERY_FIELDS.map((field) =>
    textColumn(field.title, (row) => input(field, row)),
  );
  return table("Batteries", [textColumn("Type", (row) => row.id), ...columns], rows);
}

/** A list with a `hint` may be empty, and is then left out of the fleet. `known` has the day's
 * `stations` and the `depots`. */
function listEditor({ key, title, item, fields, hint }, rows, change, known) {
  const batteries = h("div");
  const drawBatteries = () => fill(batteries, batteryTable(rows, save));
  const element = h("div", { class: "editor" });
  const save = (from, to) =>
    change((fleet) => {
      fleet[key] = rows.length > 0 ? rows : undefined;
      if (key === "vehicle_types" && from !== to && from) redirectType(fleet, from, to);
      const chargers = key === "depots" && to ? (fleet.chargers ?? []) : [];
      for (const charger of chargers.filter(({ at }) => at === from)) charger.at = to;
    });

  /** `control` finds what had the focus, once the list is drawn again. */
  function place(depot, position, control) {
    const { id } = depot;
    const isAssumed = depot.name === ASSUMED_DEPOT;
    Object.assign(depot, isAssumed && { name: undefined }, position);
    save(id, depot.id);
    control(draw(true, rows.indexOf(depot))).focus({ preventScroll: true });
  }

  function stopCell(depot) {
    const at = rows.indexOf(depot);
    const again = (list) => list.querySelectorAll("tbody select")[at];
    return stopMenu(depot, `At the stop, depot ${at + 1}`, known.stations, (position) =>
      place(depot, position, again),
    );
  }

  function mapSection(chosen) {
    const isOpen = element.querySelector("details")?.open;
    const put = (depot, position) =>
      place(depot, position, (list) => list.querySelector("details select"));
    return folded("Place a depot on the map", isOpen, depotMap(rows, known.stations, put, chosen));
  }

  const input = ({ field, title: heading, write = (value) => value, ...options }, row) => {
    const index = rows.indexOf(row);
    const pointer = `/fleet/${key}/${index}/${field}`;
    const label = `${heading}, ${item} ${index + 1}`;
    const control = textInput(
      { ...options, pointer, value: write(row[field]), "aria-label": label },
      (value) => {
        const { id } = row;
        row[field] = value;

        save(id, row.id);
        if (key === "vehicle_types" && field === "id") drawBatteries();
      },
    );
    const places = [...known.depots, ...known.stations].map(({ id, name }) => [id, name]);
    return [control, field === "at" && suggest(control, places)];
  };

  function removeRow(row) {
    rows.splice(rows.indexOf(row), 1);
    draw(true).querySelector(".add").focus();
    save(row.id, undefined);
  }

  function addRow() {
    rows.push({});
    draw(true).querySelector("tbody tr:last-child input").focus();
  }

  function draw(open = rows.length > 0, chosen = rows.length - 1) {
    const hasStops = key === "depots" && known.stations.length > 0;
    const removeButton = (row) =>
      button("Remove", () => removeRow(row), {
        class: "quiet",
        disabled: !hint && rows.length === 1,
      });
    const columns = [
      ...fields.map((field) => textColumn(field.title, (row) => input(field, row))),
      textColumn(h("span", { class: "unseen" }, "Remove"), removeButton),
    ];
    if (hasStops) columns.splice(2, 0, textColumn("At the stop", stopCell));
    const add = button(`Add a ${item}`, addRow, { class: "quiet add" });
    const list = [rows.length > 0 && table(title, columns, rows), add];
    if (hint) return fill(element, folded(title, open, h("p", { class: "muted" }, hint), list));
    const isElectric = rows.some((row) => row.battery);
    const more = key === "vehicle_types" && folded("Batteries", isElectric, drawBatteries());
    return fill(element, h("h3", {}, title), list, more, hasStops && mapSection(chosen));
  }

  return draw();
}

/** The fleet that the user has given, typed or uploaded, with nothing assumed. */
export function givenFleet(draft) {
  const chosen = draft.get("/fleet");
  return isObject(chosen) ? chosen : draft.uploads.get("/fleet")?.fleet;
}

/** The card, and `update(fleet, preview)`, which fills the lists that the user has not edited. */
export function fleetCard(draft) {
  const editors = LISTS.map((list) => ({ list, element: h("div"), shown: null, rows: null }));
  const byLine = h("div", { class: "by-line" });
  const known = { stations: [], depots: [], linesAndTypes: "" };
  const lead = "Put in your own figures. Costs are per bus, in any one currency.";
  const content = h(
    "div",
    { class: "stack" },
    editors.map((editor) => [editor.element, editor.list.key === "vehicle_types" && byLine]),
  );
  const element = card("3. Buses, costs and depots", lead, content);
  let latest = null;

  function change(edit) {
    const chosen = draft.get("/fleet");
    const fleet = isObject(chosen)
      ? chosen
      : structuredClone(chosen ? (givenFleet(draft) ?? latest) : {});
    edit(fleet);
    draft.uploads.delete("/fleet");
    for (const editor of editors) {
      if (fleet[editor.list.key] === editor.rows) editor.shown = null;
    }
    draft.set("/fleet", fleet);
    // Without coordinates or deadheads, no bus could get from a depot of one's own to a far stop.
    const isBlind =
      !draft.get("/deadheads") && known.stations.length > 0 && !known.stations.some(isLocated);
    if (
      isBlind &&
      fleet.depots?.some(({ id }) => id !== "depot") &&
      draft.get(UNKNOWN_RUNS.pointer) === undefined
    ) {
      draft.set(UNKNOWN_RUNS.pointer, UNKNOWN_RUN_MINUTES);
    }
  }

  function drawLineTypes(fleet, lines) {
    const text = JSON.stringify([lines, fleet.vehicle_types.map(({ id, name }) => [id, name])]);
    if (text === known.linesAndTypes) return;
    known.linesAndTypes = text;
    const isOpen = byLine.firstElementChild?.open;
    fill(
      byLine,
      fleet.vehicle_types.length > 1 &&
        folded("Types by line", isOpen, lineTypes(fleet, lines, change)),
    );
  }

  function update(fleet, preview) {
    if (!fleet) return;
    latest = fleet;
    const hasNewStops =
      preview && JSON.stringify(preview.terminals) !== JSON.stringify(known.stations);
    Object.assign(
      known,
      { depots: fleet.depots ?? [] },
      preview && { stations: preview.terminals },
    );
    if (preview) drawLineTypes(fleet, preview.lines);
    for (const editor of editors) {
      const { key } = editor.list;
      const text = JSON.stringify(fleet[key] ?? (editor.list.hint && []));
      const isEdited = draft.get(`/fleet/${key}`) === editor.rows;
      const isNew = text && !isEdited && text !== editor.shown;
      if (isNew) Object.assign(editor, { shown: text, rows: JSON.parse(text) });
      if (isNew || (hasNewStops && key === "depots")) {
        fill(editor.element, listEditor(editor.list, editor.rows, change, known));
      }
    }
  }

  return { element, update };
}
