// The rules for drivers' duties: a preset or a file to start from, and a form to change them.

import { fill, h } from "../ui/dom.js";
import { button, card, labelled, select } from "../ui/parts.js";
import { table, textColumn } from "../ui/table.js";
import { isObject } from "./draft.js";
import { DUTY_TYPE_FIELDS } from "./duty-types.js";
import { idTicks, settingGrid, textInput, tick } from "./fields.js";
import { CREW, OWN_DEPOT, RELIEF_POINTS } from "./settings.js";

const OWN = "own";
const TYPES = "/crew/duty_types";
const PRESETS = Object.entries({
  "": "No duties: buses only",
  "eu-561": "EU Regulation 561/2006",
  "de-local": "German local lines",
  "gb-domestic": "British domestic rules",
  "north-american": "A plain North American agreement",
});

/** A column per type, as agreements are usually laid out. */
function typeEditor(rules, types) {
  const element = h("div", { class: "editor" });
  const save = () => rules.set(TYPES, types);

  function control({ field, title, show = (value) => value, isFlag, ...options }, type) {
    const index = types.indexOf(type);
    const label = `${title}, duty type ${index + 1}`;
    function set(value) {
      type[field] = value;
      save();
    }
    if (isFlag) return tick({ checked: Boolean(type[field]), "aria-label": label }, set);
    const pointer = `${TYPES}/${index}/${field}`;
    return textInput({ ...options, pointer, value: show(type[field]), "aria-label": label }, set);
  }

  function change(edit) {
    edit();
    save();
    draw().querySelector(".add").focus();
  }

  function draw() {
    const remove = (index) =>
      button("Remove", () => change(() => types.splice(index, 1)), {
        class: "quiet",
        disabled: types.length === 1,
      });
    const columns = types.map((type, index) =>
      textColumn([`Type ${index + 1}`, remove(index)], (field) => control(field, type)),
    );
    const copy = () => types.push({ ...types.at(-1), id: `type ${types.length + 1}` });
    return fill(
      element,
      table("Duty types", [textColumn("Rule", ({ title }) => title), ...columns], DUTY_TYPE_FIELDS),
      button("Add a duty type", () => change(copy), { class: "quiet add" }),
    );
  }

  return draw();
}

/** Ticks for the terminals, and a field for stops on the way. None means every terminal. */
function reliefPoints(rules, terminals) {
  const element = h("div", { class: "stack" });
  const points = () => rules.get(RELIEF_POINTS.pointer) ?? [];
  const ids = {
    get: () => points().map(({ station }) => station),
    set(pointer, chosen) {
      const point = (station) => points().find((it) => it.station === station) ?? { station };
      rules.set(pointer, chosen.length > 0 ? chosen.map(point) : undefined);
    },
  };
  function add(station) {
    if (station && !ids.get().includes(station)) {
      ids.set(RELIEF_POINTS.pointer, [...ids.get(), station]);
    }
    draw();
  }
  const draw = () =>
    fill(
      element,
      h("p", { class: "muted" }, "With none ticked, drivers change at every terminal and depot."),
      idTicks(ids, RELIEF_POINTS, terminals),
      h("div", { class: "settings" }, labelled("Add a stop on the way, by id", textInput({}, add))),
    );
  return draw();
}

/** The card, and `update(preview)`. */
export function crewCard(draft) {
  const [menu, form] = [h("div", { class: "settings" }), h("div", { class: "stack" })];
  let read = null;
  let isStale = true;
  let isEditing = false;

  /** Reads what applies. An edit of an upload's rules puts those rules into the job. */
  const rules = {
    get(pointer) {
      const isTyped = isObject(draft.get("/crew"));
      const filledIn =
        isTyped && pointer === RELIEF_POINTS.pointer ? [] : read[pointer.split("/")[2]];
      return draft.get(pointer) ?? filledIn;
    },
    set(pointer, value) {
      isEditing = true;
      if (!isObject(draft.get("/crew"))) {
        draft.uploads.delete("/crew");
        draft.set("/crew", structuredClone(read));
      }
      draft.set(pointer, value);
      isEditing = false;
    },
  };

  function choose(preset) {
    if (preset === OWN) return;
    const { method, relief_points } = isObject(draft.get("/crew")) ? draft.get("/crew") : {};
    draft.uploads.delete("/crew");
    draft.set("/crew", preset ? { preset, method, relief_points } : undefined);
  }

  function restart() {
    const crew = draft.get("/crew");
    const chosen = crew ? (crew.preset ?? OWN) : "";
    const choices = [...PRESETS, ...(chosen === OWN ? [[OWN, "Your own rules"]] : [])];
    const hadFocus = menu.contains(document.activeElement);
    fill(menu, labelled("Rules for duties", select(choices, chosen, choose)));
    if (hadFocus) menu.querySelector("select").focus();
    fill(form);
    isStale = true;
  }

  function update({ crew, terminals }) {
    read = crew;
    if (!crew || !isStale) return;
    isStale = false;
    const section = (title, content) => h("details", {}, h("summary", {}, title), content);
    const setOwnDepot = (on) => rules.set(OWN_DEPOT.pointer, on);
    fill(
      form,
      settingGrid(rules, CREW),
      tick({ checked: crew.own_depot_buses_only }, setOwnDepot, OWN_DEPOT.label),
      section("Duty types", typeEditor(rules, structuredClone(crew.duty_types))),
      section("Relief points", reliefPoints(rules, terminals)),
    );
  }

  draft.addEventListener("change", ({ detail }) => {
    if (["/crew", "/timetable"].includes(detail) && !isEditing) restart();
  });
  restart();
  const lead = "With rules for duties, leave the wage out of the buses' hourly costs.";
  return { element: card("6. Drivers", lead, menu, form), update };
}
