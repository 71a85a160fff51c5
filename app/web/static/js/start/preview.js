// The day to plan, and what the service reads for it from all the files together.

import { dayTypeName } from "../result/period.js";
import { route } from "../service/api.js";
import { download } from "../service/files.js";
import { reporting } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { counted, number } from "../ui/format.js";
import {
  button,
  card,
  disclosure,
  headlines,
  lesserWarnings,
  loading,
  noticeList,
  stats,
} from "../ui/parts.js";
import { numberColumn, table, textColumn } from "../ui/table.js";
import { withNames } from "../ui/wording.js";
import { datePicker } from "./dates.js";
import { remediesFor } from "./remedies.js";

const LINE_COLUMNS = [
  textColumn("Line", (line) => line.name || line.id),
  textColumn("Id", (line) => line.id),
  textColumn("Agency", (line) => line.agency),
  numberColumn("Trips", (line) => line.trip_count),
];

const DAY_TYPE_COLUMNS = [
  textColumn("Day type", dayTypeName),
  numberColumn("Dates", ({ dates }) => dates.length),
  numberColumn("Trips", (dayType) => dayType.trip_count),
];

function facts(preview, remedies) {
  const { trip_count: trips, counted_trip_count: matched, block_count: blocks } = preview;
  const { lines, terminals: stations, day_types: dayTypes } = preview;
  const [all, assumptions] = [preview.warnings, preview.assumptions].map((notices) =>
    withNames(notices, { lines, stations }),
  );
  const warnings = lesserWarnings(all);
  return [
    headlines(all, remedies),
    dayTypes.length > 0 && table("Day types", DAY_TYPE_COLUMNS, dayTypes),
    stats([
      { label: dayTypes.length > 0 ? "Trips on the busiest day" : "Trips", value: number(trips) },
      { label: "Lines", value: number(lines.length) },
      { label: "Trips with a count", value: number(matched) },
      { label: "Today's blocks", value: number(blocks) },
    ]),
    warnings.length > 0 && noticeList(warnings, "warn", remedies),
    disclosure("Lines", () => table("Lines", LINE_COLUMNS, lines, { limit: 15 })),
    assumptions.length > 0 &&
      disclosure(counted(assumptions.length, "assumption"), () =>
        noticeList(assumptions, "", remedies),
      ),
  ];
}

function emptyRunsDownload(draft) {
  const status = h("div");
  async function save() {
    fill(status, loading("Preparing the file…"));
    await download(route(["empty-runs"]), "deadheads.csv", draft.job);
    fill(status, h("p", { class: "muted" }, "Correct its minutes, and add it above as Deadheads."));
  }
  return h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "actions" },
      button("Download the empty runs", () => reporting(status, save)),
    ),
    status,
  );
}

/** The card, and `update(preview)`, which shows what was read. */
export function previewCard(draft) {
  const [picker, content] = [h("div", { class: "date-picker" }), h("div", { class: "stack" })];
  let pickerSource;
  function update(preview) {
    const upload = draft.uploads.get("/timetable");
    const source = upload ?? draft.get("/timetable");
    if (source !== pickerSource) {
      const chosen = draft.get("/date") ?? preview?.date ?? upload?.date;
      fill(picker, datePicker(draft, upload?.dates ?? [], chosen));
    }
    pickerSource = source;
    // An upload may be summarised for another day than the one that a job takes by default.
    const menu = picker.querySelector("select");
    if (menu && preview?.date && !draft.get("/date")) menu.value = preview.date;
    fill(
      content,
      preview && [
        ...facts(preview, remediesFor(draft)),
        !draft.get("/dates") && emptyRunsDownload(draft),
      ],
    );
  }
  return { element: card("2. What was read", null, picker, content), update };
}
