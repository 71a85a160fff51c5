// What the plan may change, in plain words, and the rules that it must keep.

import { MODELS } from "../result/words.js";
import { fill, h } from "../ui/dom.js";
import { badge, card } from "../ui/parts.js";
import { idTicks, settingGrid, tick } from "./fields.js";
import { FIXED_LINES, HUBS, MODEL, RETIMING, RULES } from "./settings.js";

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

/** The card, and `update(lines)`, which gives it the lines of the day. */
export function optionsCard(draft) {
  const retiming = h("div", { class: "stack" });
  let lines = [];

  function drawRetiming() {
    const keepHubs = (on) => draft.set(HUBS.pointer, on ? {} : undefined);
    fill(
      retiming,
      draft.get("/retiming") && [
        settingGrid(draft, RETIMING),
        tick({ checked: Boolean(draft.get(HUBS.pointer)) }, keepHubs, HUBS.label),
        idTicks(draft, FIXED_LINES, lines),
      ],
    );
  }

  function allowShifts(on) {
    draft.set("/retiming", on ? {} : undefined);
    drawRetiming();
  }

  function update(newLines) {
    if (JSON.stringify(newLines) === JSON.stringify(lines)) return;
    lines = newLines;
    drawRetiming();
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
    h("details", {}, h("summary", {}, "Layover and other rules"), settingGrid(draft, RULES)),
  );
  return { element, update };
}
