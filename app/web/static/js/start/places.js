// Puts a depot at a stop or on the map, and gives each line its type of bus.

import { drawing, legend } from "../charts/plot.js";
import { drawMap, isLocated } from "../result/map.js";
import { h } from "../ui/dom.js";
import { labelled, select } from "../ui/parts.js";
import { textColumn } from "../ui/table.js";
import { byName, itemTable, nameOf } from "./by-item.js";
import { tick } from "./fields.js";

const REACH_PIXELS = 8;

/** A depot with a station's id is at that station. */
const atStop = ({ id, name, lat, lon }) => ({
  id,
  name: name ?? undefined,
  lat: lat ?? undefined,
  lon: lon ?? undefined,
});

/** `place(fields)` changes the depot. */
export function stopMenu(depot, label, stations, place) {
  const choices = byName(stations).map((it) => [it.id, nameOf(it)]);
  const choose = (id) =>
    place(id ? atStop(stations.find((it) => it.id === id)) : { id: `${depot.id} depot` });
  const menu = select([["", "Its own place"], ...choices], depot.id, choose);
  menu.ariaLabel = label;
  return menu;
}

/** A click puts the chosen depot there: at a station, if it is on one. */
export function depotMap(depots, stations, place, chosen) {
  const located = stations.filter(isLocated);
  if (located.length === 0)
    return h("p", { class: "muted" }, "The timetable's stops have no coordinates.");
  const which = select(
    depots.map((it, at) => [String(at), nameOf(it) ?? `Depot ${at + 1}`]),
    String(chosen),
    () => null,
  );
  const isPlaced = ({ lat, lon }) => Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && lat !== null;
  let view = null;
  const map = drawing("Map of the stations and depots", (width) => {
    const layers = {
      stations: located,
      depots: depots.filter((it) => it.id && isPlaced(it)),
      routes: [],
      runs: [],
    };
    view = drawMap(layers, width);
    return view;
  });
  map.element.classList.add("map", "placing");
  map.element.addEventListener("click", ({ clientX, clientY }) => {
    const frame = map.element.getBoundingClientRect();
    const [x, y] = [clientX - frame.left, clientY - frame.top];
    const depot = depots[Number(which.value)];
    const stop = located.find(
      (it) => Math.hypot(view.at(it)[0] - x, view.at(it)[1] - y) < REACH_PIXELS,
    );
    const wasAtStop = stations.some(({ id }) => id === depot.id);
    const own =
      wasAtStop || !depot.id ? { id: `depot ${Number(which.value) + 1}`, name: undefined } : {};
    place(depot, stop ? atStop(stop) : { ...own, ...view.placeAt(x, y) });
  });
  return h(
    "div",
    { class: "stack" },
    h("div", { class: "settings" }, labelled("Click the map to place", which)),
    map.element,
    legend([
      ["station", "Station"],
      ["depot", "Depot"],
    ]),
  );
}

/** Each line's type today, and those that it may change to. `change(edit)` edits the fleet. */
export function lineTypes(fleet, lines, change) {
  const types = fleet.vehicle_types.filter(({ id }) => id);
  const choices = types.map((it) => [it.id, nameOf(it)]);
  const usual = fleet.default_vehicle_type ?? types[0].id;
  function today(line) {
    const set = (id) =>
      change((it) =>
        Object.assign(it, {
          line_vehicle_types: { ...it.line_vehicle_types, [line.id]: id || undefined },
        }),
      );
    const menu = select(
      [["", "The usual type"], ...choices],
      fleet.line_vehicle_types?.[line.id] ?? "",
      set,
    );
    menu.ariaLabel = `Today's type of line ${nameOf(line)}`;
    return menu;
  }
  function allowed(line) {
    const ticks = types.map((type) => {
      const checked =
        (type.only_lines?.includes(line.id) ?? true) && !type.except_lines?.includes(line.id);
      const set = (on) =>
        change((edited) => {
          edited.vehicle_types ??= structuredClone(fleet.vehicle_types);
          const own = edited.vehicle_types.find(({ id }) => id === type.id);
          const others = (ids) => (ids ?? []).filter((id) => id !== line.id);
          own.except_lines = on ? others(own.except_lines) : [...others(own.except_lines), line.id];
          if (on && own.only_lines) own.only_lines = [...others(own.only_lines), line.id];
        });
      return tick(
        { checked, "aria-label": `Line ${nameOf(line)} may change to ${nameOf(type)}` },
        set,
        nameOf(type),
      );
    });
    return h("div", { class: "line-ticks" }, ticks);
  }
  const setUsual = (id) => change((it) => Object.assign(it, { default_vehicle_type: id }));
  return h(
    "div",
    { class: "stack" },
    h("p", { class: "muted" }, "A trip that has a type in the timetable keeps that as today's."),
    h("div", { class: "settings" }, labelled("The usual type", select(choices, usual, setUsual))),
    itemTable("Types by line", "Line", lines, [
      textColumn("Today", today),
      textColumn("May change to", allowed),
    ]),
  );
}
