// What the plan may change, in plain words, and the rules that it must keep.

import { MODELS } from "../result/words.js";
import { fill, h } from "../ui/dom.js";
import { badge, card, disclosure } from "../ui/parts.js";
import { groupByItem, itemTable, numberByItem } from "./by-item.js";
import { idTicks, settingField, settingGrid, tick } from "./fields.js";
import {
  FIXED_LINES,
  HUB_WINDOW,
  HUBS,
  LINE_SHIFTS,
  LINE_SPREADS,
  MODEL,
  RETIMING,
  RULES,
  STATION_LAYOVERS,
  TIED_LINES,
  TIMED,
} from "./settings.js";
import { transferEditor } from "./transfers.js";

function modelChoices(draft) {
  const chosen = draft.get(MODEL.pointer) ?? MODEL.preset;
  const choices = Object.entries(MODELS).map(([model, { title, text }]) =>
    tick(
      { type: "radio", name: "model", checked: model === chosen },
      () => draft.set(MODEL.pointer, model),
      h("strong", {}, title),
      " ",
      badge(model.toUpperCase()),
      h("small", {}, text),
    ),
  );
  return h("div", { class: "choices", role: "radiogroup", "aria-label": "Bus types" }, choices);
}

/** The card, and `update(preview)`, which gives it the lines and terminals of the day. */
export function optionsCard(draft) {
  const retiming = h("div", { class: "stack" });
  const exceptions = h("div");
  let [lines, terminals] = [[], []];

  function drawRetiming() {
    const hubs = h("div");
    const drawHubs = () =>
      fill(hubs, Boolean(draft.get(HUBS.pointer)) && settingGrid(draft, HUB_WINDOW));
    function keepHubs(on) {
      draft.set(HUBS.pointer, on ? {} : undefined);
      drawHubs();
    }
    const byLine = () =>
      itemTable(LINE_SHIFTS.label, "Line", lines, [
        numberByItem(draft, LINE_SHIFTS, "Shift up to (minutes)", "Largest shift of"),
        groupByItem(draft, TIED_LINES, "Moves with the group", "Lines that move with", 2),
      ]);
    fill(
      retiming,
      draft.get("/retiming") && [
        settingGrid(draft, RETIMING),
        tick({ checked: Boolean(draft.get(HUBS.pointer)) }, keepHubs, HUBS.label),
        drawHubs(),
        settingField(draft, TIMED),
        idTicks(draft, FIXED_LINES, lines),
        lines.length > 0 && [
          disclosure("Limits and ties by line", byLine),
          transferEditor(draft, lines, terminals),
        ],
      ],
    );
  }

  function allowShifts(on) {
    draft.set("/retiming", on ? {} : undefined);
    drawRetiming();
  }

  function update(preview) {
    const places = [preview.lines, preview.terminals];
    if (JSON.stringify(places) === JSON.stringify([lines, terminals])) return;
    [lines, terminals] = places;
    drawRetiming();
    const section = (setting, kind, items, title, what) =>
      disclosure(setting.label, () =>
        itemTable(setting.label, kind, items, [numberByItem(draft, setting, title, what)]),
      );
    fill(
      exceptions,
      section(STATION_LAYOVERS, "Station", terminals, "Layover (minutes)", "Layover at"),
      section(LINE_SPREADS, "Line", lines, "Spread over (minutes)", "Spread of"),
    );
  }

  const shifts = tick(
    { checked: Boolean(draft.get("/retiming")) },
    allowShifts,
    h("strong", {}, "Shift lines by a few minutes"),
    " ",
    badge("Retiming"),
    h("small", {}, "All trips of a line move together, so the timetable stays clock-face."),
  );
  drawRetiming();
  const element = card(
    "4. What may change",
    "More freedom saves more, and takes longer to search.",
    modelChoices(draft),
    h("div", { class: "choices" }, shifts),
    retiming,
    h(
      "details",
      {},
      h("summary", {}, "Layover and other rules"),
      h("div", { class: "stack" }, settingGrid(draft, RULES), exceptions),
    ),
  );
  return { element, update };
}
