// The choice of the day to plan, or of a period.

import { fill, h } from "../ui/dom.js";
import { counted, day } from "../ui/format.js";
import { labelled, select } from "../ui/parts.js";
import { tick } from "./fields.js";

const DAY_MILLISECONDS = 86_400_000;

function dateField(draft, dates, chosen) {
  const set = (date) => draft.set("/date", date || undefined);
  const choices = dates.map(({ date, trip_count: trips }) => [
    date,
    `${day(date)} · ${counted(trips, "trip")}`,
  ]);
  const control = dates.length
    ? select(choices, chosen, set)
    : h("input", { type: "date", value: chosen, onchange: (event) => set(event.target.value) });
  control.dataset.pointer = "/date";
  return labelled("Day to plan", control);
}

function periodFields(draft) {
  const ends = draft.get("/dates").split("..");
  const field = (label, at) => {
    const onchange = ({ target }) => {
      ends[at] = target.value;
      draft.set("/dates", ends.join(".."));
    };
    const pointer = at === 1 && "/dates";
    return labelled(
      label,
      h("input", { type: "date", value: ends[at], onchange, "data-pointer": pointer }),
    );
  };
  return h("div", { class: "settings" }, field("First date", 0), field("Last date", 1));
}

/** A period starts as the week from the chosen day. `dates` are the timetable's, if it has any. */
export function datePicker(draft, dates, chosen) {
  const fields = h("div");
  const draw = () =>
    fill(fields, draft.get("/dates") ? periodFields(draft) : dateField(draft, dates, chosen));
  function setPeriod(on) {
    const shown = fields.querySelector("select, input").value;
    const first = shown || new Date().toISOString().slice(0, 10);
    const last = new Date(Date.parse(first) + 6 * DAY_MILLISECONDS).toISOString().slice(0, 10);
    draft.set("/date", undefined);
    draft.set("/dates", on ? `${first}..${last}` : undefined);
    draw();
  }
  draw();
  return [fields, tick({ checked: Boolean(draft.get("/dates")) }, setPeriod, "Plan a period")];
}
