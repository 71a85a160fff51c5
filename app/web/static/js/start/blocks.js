// How easy the blocks must be to run: like today, penalties, line groups, locks and a base.

import { read, route } from "../service/api.js";
import { reporting } from "../service/problems.js";
import { fill, h } from "../ui/dom.js";
import { counted, moment } from "../ui/format.js";
import { card, labelled, select } from "../ui/parts.js";
import { groupByItem, itemTable, numberByItem } from "./by-item.js";
import { idTicks, settingGrid, tick } from "./fields.js";
import { BASE, DELAY, LIKE_TODAY, LINE_DELAYS, LINE_GROUPS, LOCKS, PENALTIES } from "./settings.js";

const COPIED = "copied";

const section = (title, isOpen, ...content) =>
  h("details", { open: isOpen }, h("summary", {}, title), h("div", { class: "stack" }, content));

function likeToday(draft, { blocks, trips_without_block: loose }) {
  const hasBase = Boolean(draft.get(BASE.pointer));
  const isOn = Boolean(draft.get(LIKE_TODAY.pointer));
  const lacking = blocks.length > 0 ? `${counted(loose, "trip")} have none` : "this has none";
  const text =
    loose > 0 && !hasBase
      ? `This needs a block on every trip of the timetable, and ${lacking}.`
      : "The cheapest plan with no more line changes, pull-outs or short layovers than " +
        (hasBase ? "the earlier plan has." : "today's blocks have.");
  const attributes = {
    checked: isOn,
    disabled: loose > 0 && !hasBase && !isOn,
    "data-pointer": LIKE_TODAY.pointer,
  };
  const set = (on) => draft.set(LIKE_TODAY.pointer, on);
  const label = [h("strong", {}, LIKE_TODAY.label), h("small", {}, text)];
  return h("div", { class: "choices" }, tick(attributes, set, label));
}

const lineTable = (draft, lines) =>
  itemTable("Groups and delays by line", "Line", lines, [
    groupByItem(draft, LINE_GROUPS, "Group", "Group of"),
    numberByItem(draft, LINE_DELAYS, "Mean delay (minutes)", "Mean delay of"),
  ]);

function lockTicks(draft, blocks) {
  const element = h("div", { class: "stack" });
  const things = draft.get(BASE.pointer) ? "buses of the earlier plan" : "blocks";
  const named = blocks.map((id) => ({ id }));
  const ticks = h("div");
  const drawTicks = (all) => fill(ticks, !all && idTicks(draft, LOCKS, named));
  function lockAll(on) {
    draft.set(LOCKS.pointer, on ? "all" : undefined);
    drawTicks(on);
  }
  const isAll = draft.get(LOCKS.pointer) === "all";
  if (blocks.length === 0 && !draft.get(LOCKS.pointer)?.length) {
    return h("p", { class: "muted" }, "The timetable has no blocks to keep.");
  }
  drawTicks(isAll);
  return fill(element, tick({ checked: isAll }, lockAll, `Keep all ${things}`), ticks);
}

function baseField(draft, signal) {
  const element = h("div", { class: "settings" });
  const given = draft.get(BASE.pointer);
  function choose(id) {
    // The ids of today's blocks mean nothing in another plan.
    if (draft.get(LOCKS.pointer) !== "all") draft.set(LOCKS.pointer, undefined);
    draft.set(BASE.pointer, id === COPIED ? given : id || undefined);
  }
  reporting(element, async () => {
    const { items } = await read(route(["jobs"], { status: "succeeded" }), signal);
    const choices = [
      ["", "Today's blocks"],
      ...(given ? [[COPIED, "The same earlier plan as before"]] : []),
      ...items.map((job) => [job.id, `${job.name || "Unnamed plan"} · ${moment(job.created_at)}`]),
    ];
    const menu = select(choices, given ? COPIED : "", choose);
    menu.dataset.pointer = BASE.pointer;
    fill(element, labelled(BASE.label, menu));
  });
  return element;
}

/** The card, and `update(preview)`. `isNew` jobs start like today wherever that is possible. */
export function blocksCard(draft, signal, isNew) {
  const [choice, lines, locks] = [h("div"), h("div"), h("div")];
  const drawn = new Map();
  let isAutomatic = isNew;

  /** Draws anew only what has changed, so that typing is not interrupted. */
  function redraw(element, facts, build) {
    const text = JSON.stringify(facts);
    if (drawn.get(element) !== text) fill(element, build());
    drawn.set(element, text);
  }

  function setAutomatically(on) {
    if (!isAutomatic || on === draft.get(LIKE_TODAY.pointer)) return;
    draft.set(LIKE_TODAY.pointer, on);
    drawn.delete(choice);
  }

  function update(preview) {
    const { blocks, trips_without_block: loose } = preview;
    const hasBase = Boolean(draft.get(BASE.pointer));
    setAutomatically(loose === 0 || hasBase || undefined);
    redraw(choice, [blocks, loose, hasBase], () => likeToday(draft, preview));
    redraw(lines, preview.lines, () => lineTable(draft, preview.lines));
    redraw(locks, [blocks, hasBase], () => lockTicks(draft, blocks));
  }

  choice.addEventListener("change", () => {
    isAutomatic = false;
  });
  const isSet = (...settings) => settings.some(({ pointer }) => draft.get(pointer));
  const element = card(
    "5. How easy to run",
    "The very cheapest plan changes lines often and leaves little time to recover.",
    choice,
    section(
      "Penalties",
      isSet(...PENALTIES),
      h("p", { class: "muted" }, "These steer the search, and stay out of the cost."),
      settingGrid(draft, PENALTIES),
    ),
    section(
      "Line groups and delays",
      isSet(LINE_GROUPS, LINE_DELAYS, DELAY),
      h(
        "p",
        { class: "muted" },
        "Give lines the same group, and they share buses only with each other. Delays do not " +
          "change the plan: they are what its lateness is estimated from.",
      ),
      settingGrid(draft, [DELAY]),
      lines,
    ),
    section(
      "Keep blocks, or build on an earlier plan",
      isSet(LOCKS, BASE),
      baseField(draft, signal),
      locks,
    ),
  );
  return { element, update };
}
