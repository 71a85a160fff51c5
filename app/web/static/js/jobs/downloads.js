// The files that a plan can be taken home in.

import { hasDraft } from "../edit/draft.js";
import { isLocated } from "../result/map.js";
import { chosenDayType, dayTypePicker } from "../result/period.js";
import { sectionsOf } from "../result/sections.js";
import { route } from "../service/api.js";
import { download } from "../service/files.js";
import { reporting } from "../service/problems.js";
import { tick } from "../start/fields.js";
import { fill, h } from "../ui/dom.js";
import { button, callout, card, loading, noticeList } from "../ui/parts.js";

const FILES = [
  { format: "gtfs", title: "GTFS", text: "Your own feed, with the new blocks, times and trips." },
  { format: "tods", title: "TODS", text: "Pull-outs, deadheads and pull-ins, for dispatching." },
  { format: "vdv452", title: "VDV 452", text: "The timetable with the new blocks and empty runs." },
  {
    format: "netex",
    title: "NeTEx",
    text: "Blocks and dead runs, with the journeys that they run.",
  },
  { format: "xlsx", title: "Workbook", text: "Summary, blocks, trips and shifts, fit to print." },
  { format: "csv", title: "CSV", text: "Every movement of every bus, a row each." },
  { format: "charges", title: "Charges", text: "Every charge, a row each.", needs: "charging" },
  {
    format: "duties",
    title: "Duties",
    text: "Every step of every driver, a row each.",
    needs: "crew_figures",
  },
  { format: "html", title: "Report", text: "These views in one file that can be mailed." },
  {
    format: "deadheads",
    title: "Empty runs",
    text: "Between all terminals and depots, to correct and give back as deadheads.",
  },
  { format: "json", title: "JSON", text: "The whole result, as the API gives it." },
  { format: "mps", title: "MPS", text: "The integer program, for another solver." },
];
const DATED_FORMATS = ["gtfs", "tods", "vdv452", "netex"];
const WHOLE_PERIOD_FORMATS = [...DATED_FORMATS, "html", "json"];

/** Without coordinates the spreadsheets come first, and the feeds say what they lack. */
function filesOf(result) {
  const files = sectionsOf(FILES, result);
  if (result.stations.every(isLocated)) return files;
  const text = "Needs the stops' coordinates: add a sheet of stop, lat and lon to the timetable.";
  const isFeed = ({ format }) => DATED_FORMATS.includes(format);
  const told = (file) => (["gtfs", "tods"].includes(file.format) ? { ...file, text } : file);
  return [...files.filter((file) => !isFeed(file)), ...files.filter(isFeed).map(told)];
}

function fileRow(id, { format, title, text }, options) {
  const status = h("div", { class: "file-status" });
  async function save() {
    const path = format === "json" ? ["result"] : ["exports", format];
    const url = route(["jobs", id, ...path], {
      all_dates: DATED_FORMATS.includes(format) ? options.all_dates : undefined,
      date: WHOLE_PERIOD_FORMATS.includes(format) ? undefined : options.date,
    });
    fill(status, loading("Preparing the file…"));
    const notes = await download(url, `result.${format}`);
    fill(
      status,
      notes.length > 0 &&
        noticeList(
          notes.map((message) => ({ message })),
          "warn",
        ),
    );
  }
  return h(
    "li",
    {},
    h("div", {}, h("h3", {}, title), h("p", { class: "muted" }, text)),
    button("Download", () => reporting(status, save), { "aria-label": `Download ${title}` }),
    status,
  );
}

export function downloadsView({ result }, { id, sectionHref }) {
  const { period } = result;
  const options = { all_dates: false, date: period && chosenDayType(period).dates[0] };
  const days = period?.day_types.map(({ plan }) => plan) ?? [result];
  const broken = days.flatMap(({ date, violations = [] }) =>
    violations.map(({ message }) => ({ message: period ? `${date}: ${message}` : message })),
  );
  const setAllDates = (on) => Object.assign(options, { all_dates: on });
  return card(
    "Downloads",
    period &&
      "The feeds, the report and the JSON hold the whole period, and the others this day type.",
    period && dayTypePicker(period),
    days.some(({ date }) => hasDraft(id, period && date)) &&
      callout(
        "warn",
        "These files do not hold your unsaved edits. ",
        h("a", { href: sectionHref("edit") }, "Save them as a new plan first."),
      ),
    broken.length > 0 &&
      callout("bad", h("strong", {}, "This plan breaks rules"), noticeList(broken)),
    h(
      "ul",
      { class: "files" },
      filesOf(result).map((file) => fileRow(id, file, options)),
    ),
    !period &&
      tick({}, setAllDates, "In the feeds, apply the plan to every date with the same trips"),
  );
}
