// The drop zones for a job's inputs, and what was read from each file.

import { post, read, route } from "../service/api.js";
import { download } from "../service/files.js";
import { reporting } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { counted, moment } from "../ui/format.js";
import { button, card, disclosure, loading, noticeList, select } from "../ui/parts.js";
import { placeInWords } from "../ui/wording.js";
import { settingGrid } from "./fields.js";
import { remediesFor } from "./remedies.js";
import { COLUMNS, INPUTS, READING, SHEETS } from "./settings.js";

const OF_ONE_TIMETABLE = ["agencies", "lines", "days", "feed"];

function contents({ kind, trip_count: trips, line_count: lines, row_count: rows, dates, fleet }) {
  if (kind === "map") return "Ready for routing";
  if (fleet) {
    const types = counted(fleet.vehicle_types.length, "bus type");
    return `${types}, ${counted(fleet.depots.length, "depot")}`;
  }
  if (!lines) return counted(rows, "row");
  if (dates.length > 0) return `${counted(dates.length, "date")} with service`;
  return `${counted(trips, "trip")}, ${counted(lines, "line")}`;
}

function chosenFile(value, upload, removeButton) {
  if (!upload) {
    const text = typeof value === "string" ? "The earlier plan's file" : "Set in this plan";
    return [h("strong", {}, text), removeButton];
  }
  const { name, warnings } = upload;
  return [
    h("strong", {}, name),
    h("span", { class: "muted" }, contents(upload)),
    warnings.length > 0 &&
      disclosure(counted(warnings.length, "warning"), () => noticeList(warnings, "warn")),
    removeButton,
  ];
}

function earlierFiles(label, uploads, choose) {
  const choices = uploads.map(({ id, name, created_at: at }) => [id, `${name} (${moment(at)})`]);
  const take = (chosen) => chosen && choose(uploads.find(({ id }) => id === chosen));
  // An arrow key changes a closed menu's value at once, so a choice by key waits for Enter.
  let isBrowsing = false;
  const control = select(
    [["", "Or an earlier file…"], ...choices],
    "",
    (chosen) => isBrowsing || take(chosen),
  );
  control.addEventListener("pointerdown", () => {
    isBrowsing = false;
  });
  control.addEventListener("keydown", (event) => {
    isBrowsing = !["Enter", " ", "Tab"].includes(event.key) && !event.altKey;
    if (event.key !== "Enter" || !control.value) return;
    event.preventDefault();
    take(control.value);
  });
  control.addEventListener("blur", () => {
    control.value = "";
  });
  control.setAttribute("aria-label", `${label}: earlier files`);
  return uploads.length > 0 && control;
}

function dropZone(draft, { pointer, label, resource, hint }, signal) {
  const [content, status] = [h("div", { class: "zone-content" }), h("div")];
  const input = h("input", { type: "file", multiple: true, "aria-label": `${label} file` });
  const zone = h("div", { class: "zone", role: "group", "aria-label": label });
  let earlier = [];
  /** The files that were refused. They are sent again when a reading option changes. */
  let refused = null;

  /** What was chosen for one file means nothing in the next. */
  function forgetChoices() {
    refused = null;
    const own = [SHEETS, COLUMNS].map((setting) => setting.pointer + pointer);
    const more = pointer === "/timetable" ? OF_ONE_TIMETABLE.map((name) => `/reading/${name}`) : [];
    for (const each of [...own, ...more]) if (draft.get(each)) draft.set(each, undefined);
  }

  function sendNew(files) {
    if (refused || draft.get(pointer)) forgetChoices();
    return send([...files]);
  }

  function draw() {
    const value = draft.get(pointer);
    zone.classList.toggle("filled", value !== undefined);
    if (value !== undefined) {
      const removeButton = button(
        "Remove",
        () => {
          choose(undefined);
          forgetChoices();
        },
        { class: "quiet" },
      );
      fill(content, chosenFile(value, draft.uploads.get(pointer), removeButton));
      return;
    }
    const picker = h("label", { class: "button picker" }, "Choose or drop a file", input);
    fill(
      content,
      h("span", { class: "muted" }, hint),
      picker,
      earlierFiles(label, earlier, choose),
    );
  }

  // The latest choice wins, however long an earlier file takes to read.
  function stopSending() {
    draft.arriving.get(pointer)?.abort();
    draft.arriving.delete(pointer);
  }

  function choose(upload) {
    stopSending();
    refused = null;
    const hadFocus = zone.contains(document.activeElement);
    fill(status);
    draft.uploads.set(pointer, upload);
    if (pointer === "/timetable")
      for (const days of ["/date", "/dates"]) draft.set(days, undefined);
    draft.set(pointer, upload?.id);
    if (hadFocus) content.querySelector("button, input").focus();
  }

  async function send(files) {
    if (files.length === 0) return;
    const form = new FormData();
    for (const file of files) form.append("file", file);
    fill(status, loading(`Reading ${files[0].name}…`));
    input.value = "";
    stopSending();
    const sending = new AbortController();
    draft.arriving.set(pointer, sending);
    const url = route([resource], { reading: JSON.stringify(draft.get("/reading")) });
    refused = files;
    const upload = async () => {
      earlier = [await post(url, form, { signal: sending.signal }), ...earlier];
      choose(earlier[0]);
    };
    await reporting(status, upload, remediesFor(draft)).finally(
      () => sending.signal.aborted || draft.arriving.delete(pointer),
    );
  }

  async function recall() {
    earlier = (await read(route([resource]), signal)).items;
    const upload = earlier.find(({ id }) => id === draft.get(pointer));
    if (upload) draft.uploads.set(pointer, upload);
    if (upload) draw();
    else if (!draft.get(pointer)) content.append(earlierFiles(label, earlier, choose) || "");
  }

  input.addEventListener("change", () => sendNew(input.files));
  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") sendNew(event.dataTransfer.files);
    });
  }
  draft.addEventListener("change", ({ detail }) => {
    if (detail === pointer) draw();
    else if (refused && detail.startsWith("/reading")) send(refused);
  });
  draw();
  reporting(status, recall);
  return fill(zone, h("h3", {}, label), content, status);
}

function templates(signal) {
  const list = h("div", { class: "actions" }, loading("Loading…"));
  const save = (name) => reporting(list, () => download(route(["templates", name]), name));
  reporting(list, async () => {
    const names = await read(route(["templates"]), signal);
    fill(
      list,
      names.map((name) => button(name, () => save(name))),
    );
  });
  return list;
}

/** The sheets and columns that were chosen beside a message, each of which can be taken back. */
function chosenParts(draft) {
  const element = h("ul", { class: "notices" });
  const entries = (pointer) =>
    Object.entries(draft.get(pointer) ?? {}).map(([key, value]) => [`${pointer}/${key}`, value]);
  function draw() {
    const columns = entries(COLUMNS.pointer).flatMap(([pointer]) => entries(pointer));
    const item = ([pointer, value]) =>
      h(
        "li",
        {},
        `${placeInWords(pointer.replace("/reading", ""))}: ${value} `,
        button("Remove", () => draft.set(pointer, undefined), { class: "quiet" }),
      );
    fill(element, [...entries(SHEETS.pointer), ...columns].map(item));
  }
  draft.addEventListener("change", draw);
  draw();
  return element;
}

export function filesCard(draft, signal) {
  return card(
    "1. Your files",
    "Only the timetable is needed. Whatever is missing is assumed, and the plan says so.",
    h(
      "div",
      { class: "zones" },
      INPUTS.map((kind) => dropZone(draft, kind, signal)),
    ),
    disclosure("Templates and reading options", () =>
      h(
        "div",
        { class: "stack" },
        templates(signal),
        settingGrid(draft, READING),
        chosenParts(draft),
      ),
    ),
  );
}
