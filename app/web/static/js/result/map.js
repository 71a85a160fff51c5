// A plain map of stations, depots and the heaviest empty runs, drawn from their coordinates.

import { drawing, legend } from "../charts/plot.js";
import { svg } from "../ui/dom.js";
import { counted, HOUR, number } from "../ui/format.js";
import { byId, greatest, groupBy, least, sum } from "../ui/lists.js";
import { card, columns, disclosure, emptyState } from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";

const RUNS_DRAWN = 10;
const STATIONS_NAMED = 25;
const KM_PER_DEGREE = 111.2;
const PADDING = 36;

export const isLocated = (place) => Boolean(place) && place.lat !== null && place.lon !== null;
const nameOf = (place) => place.name || place.id;

/** The activities between each two places, in both directions, with the most hours first. */
function links({ result }, activities) {
  const stations = byId([...result.depots, ...result.stations]);
  const depots = byId(result.depots);
  const ends = ({ kind, from, to }) => [
    (kind === "pull_out" ? depots : stations).get(from),
    (kind === "pull_in" ? depots : stations).get(to),
  ];
  return [...groupBy(activities, ({ from, to }) => JSON.stringify([from, to].sort())).values()]
    .map((runs) => ({
      ends: ends(runs[0]),
      title: `${runs[0].origin} – ${runs[0].destination}`,
      count: runs.length,
      hours: sum(runs, (run) => run.end - run.start) / HOUR,
      km: sum(runs, (run) => run.km),
    }))
    .filter((link) => link.hours > 0)
    .sort((a, b) => b.hours - a.hours)
    .map((link, index) => ({ ...link, rank: index + 1 }));
}

/** Fits `places` into a width, with one scale in both directions. */
function projection(places, width) {
  const squeeze = Math.cos((places[0].lat * Math.PI) / 180);
  const east = (place) => (((place.lon - places[0].lon + 540) % 360) - 180) * squeeze;
  const south = (place) => -place.lat;
  const [wide, tall] = [east, south].map((axis) =>
    Math.max(greatest(places, axis) - least(places, axis), 0.005),
  );
  const [middleX, middleY] = [east, south].map(
    (axis) => (greatest(places, axis) + least(places, axis)) / 2,
  );
  const scale = Math.min((width - 2 * PADDING) / wide, 540 / tall);
  const height = Math.max(tall * scale + 2 * PADDING, 280);
  return {
    height,
    pixelsPerKm: scale / KM_PER_DEGREE,
    placeAt(x, y) {
      const lon = places[0].lon + (middleX + (x - width / 2) / scale) / squeeze;
      const lat = -(middleY + (y - height / 2) / scale);
      return { lat: Number(lat.toFixed(5)), lon: Number((((lon + 540) % 360) - 180).toFixed(5)) };
    },
    at: (place) => [
      width / 2 + (east(place) - middleX) * scale,
      height / 2 + (south(place) - middleY) * scale,
    ],
  };
}

/** Whether a box of one line's height lies on the map and clear of the `taken` ones. */
function isFree([left, right, y], width, taken) {
  const isClear = (box) => right < box[0] || left > box[1] || Math.abs(y - box[2]) > 18;
  return left >= 0 && right <= width && taken.every(isClear);
}

/** A run's number, on its middle or else tied to it from the nearest free spot. */
function rankMark({ ends, rank }, at, width, taken) {
  const middle = at(ends[0]).map((value, axis) => (value + at(ends[1])[axis]) / 2);
  const spiral = Array.from({ length: 90 }, (_, step) => {
    const [radius, angle] = [step && 20 + step, 2.4 * step];
    return [middle[0] + radius * Math.cos(angle), middle[1] + radius * Math.sin(angle)];
  });
  const [x, y] = spiral.find(([a, b]) => isFree([a - 10, a + 10, b], width, taken)) ?? middle;
  taken.push([x - 10, x + 10, y]);
  return svg(
    "g",
    { class: "run-rank" },
    svg("path", { d: `M${middle}L${x},${y}` }),
    svg("circle", { cx: x, cy: y, r: 9 }),
    svg("text", { x, y: y + 4, "text-anchor": "middle" }, rank),
  );
}

/** Labels for as many of `places` as fit without covering each other or the `taken` boxes. */
function labels(places, at, width, taken) {
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  return places.map((place) => {
    const [x, y] = at(place);
    const name = nameOf(place);
    const length = pen.measureText(name).width + 2;
    const box = [
      [x + 11, x + 11 + length, y],
      [x - 11 - length, x - 11, y],
      [x - length / 2, x + length / 2, y - 18],
      [x - length / 2, x + length / 2, y + 18],
    ].find((candidate) => isFree(candidate, width, taken));
    if (!box) return null;
    taken.push(box);
    const attributes = { x: (box[0] + box[1]) / 2, y: box[2] + 4, "text-anchor": "middle" };
    return svg("text", { class: "place-name", ...attributes }, name);
  });
}

function scaleBar({ height, pixelsPerKm }) {
  const km = 10 ** Math.floor(Math.log10(160 / pixelsPerKm));
  return [
    svg("path", { class: "scale-bar", d: `M14,${height - 16}v4h${km * pixelsPerKm}v-4` }),
    svg("text", { x: 14, y: height - 22 }, `${km} km`),
  ];
}

/** The `shapes` at a `width`, and the ways from a place to its pixel and back. */
export function drawMap({ stations, depots, routes, runs }, width) {
  const view = projection([...stations, ...depots], width);
  const line = ({ ends }) => `M${view.at(ends[0])}L${view.at(ends[1])}`;

  const mark = (place, shape) =>
    svg("g", { transform: `translate(${view.at(place)})` }, svg("title", {}, nameOf(place)), shape);
  const taken = depots.map(view.at).map(([x, y]) => [x - 9, x + 9, y]);
  taken.push([0, 70, view.height - 26]);
  const thickness = (run) => 1.5 + (5 * run.hours) / runs[0].hours;
  const shapes = [
    svg("path", { class: "route", d: routes.map(line).join("") }),
    runs.map((run) => svg("path", { class: "run", d: line(run), "stroke-width": thickness(run) })),
    stations.map((station) => mark(station, svg("circle", { class: "station", r: 3.5 }))),
    runs.map((run) => rankMark(run, view.at, width, taken)),
    depots.map((depot) => mark(depot, svg("path", { class: "depot", d: "M-7,-7h14v14h-14z" }))),
    labels([...depots, ...stations.slice(0, STATIONS_NAMED)], view.at, width, taken),
    scaleBar(view),
  ];
  return { ...view, shapes };
}

function placeTable(places) {
  const degrees = (value) => value.toFixed(5);
  const placeColumns = [
    textColumn("Place", nameOf),
    numberColumn("Latitude", (place) => place.lat, degrees),
    numberColumn("Longitude", (place) => place.lon, degrees),
  ];
  return table("Stations and depots", placeColumns, places, { limit: 25 });
}

function mapCard(plan, trips, runs) {
  const routes = links(plan, trips);
  const named = [...routes, ...runs].flatMap((link) => link.ends);
  const busiest = new Set([...runs.slice(0, RUNS_DRAWN).flatMap((run) => run.ends), ...named]);
  const used = [...busiest].filter((place) => place && !plan.result.depots.includes(place));
  const drawable = (link) => link.ends.every(isLocated);
  const layers = {
    stations: used.filter(isLocated),
    depots: plan.result.depots.filter(isLocated),
    routes: routes.filter(drawable),
    runs: runs.slice(0, RUNS_DRAWN).filter(drawable),
  };
  const places = [...layers.depots, ...layers.stations];
  if (places.length === 0) {
    return emptyState("There is nothing to draw", "No station or depot has coordinates.");
  }
  const missing = used.length + plan.result.depots.length - places.length;
  const leftOut = missing ? ` Left out for lack of coordinates: ${counted(missing, "place")}.` : "";
  const map = drawing("Map of stations, depots and empty runs", (width) => drawMap(layers, width));
  map.element.classList.add("map");
  return card(
    "Stations, depots and empty runs",
    `Lines are straight, not the roads driven. North is up.${leftOut}`,
    map.element,
    legend([
      ["station", "Station"],
      ["depot", "Depot"],
      ["route", "Trips"],
      ["run", "Empty run, numbered as in the table"],
    ]),
    disclosure("Show the places as a table", () => placeTable(places)),
  );
}

export function mapView(plan) {
  const movements = plan.vehicles
    .flatMap((vehicle) => vehicle.activities)
    .filter((activity) => activity.kind !== "depot");
  const trips = movements.filter((activity) => activity.kind === "service");
  const runs = links(
    plan,
    movements.filter((activity) => activity.kind !== "service"),
  );
  const runColumns = [
    numberColumn("No.", (run) => run.rank),
    textColumn("Between", (run) => run.title),
    numberColumn("Runs", (run) => run.count),
    numberColumn(
      "Hours",
      (run) => run.hours,
      (hours) => number(hours, 1),
    ),
    numberColumn("km", (run) => run.km),
  ];
  return columns(
    mapCard(plan, trips, runs),
    runs.length === 0
      ? card("Heaviest empty runs", "No bus runs empty.")
      : card(
          "Heaviest empty runs",
          "Pull-outs, pull-ins and deadheads, both directions together.",
          table("Heaviest empty runs", runColumns, runs, { limit: RUNS_DRAWN }),
        ),
  );
}
