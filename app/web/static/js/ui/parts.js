// The small parts that all views share.

import { h, uniqueId } from "./dom.js";
import { inPlainWords } from "./wording.js";

export function pageHeading(title, subtitle, ...actions) {
  document.title = `${title} · Omloop`;
  return h(
    "div",
    { class: "page-heading" },
    h("div", {}, h("h1", { tabindex: -1 }, title), h("p", { class: "subtitle" }, subtitle)),
    h("div", { class: "actions" }, actions),
  );
}

export function card(title, lead, ...content) {
  return h(
    "section",
    { class: "card" },
    h("h2", {}, title),
    lead && h("p", { class: "lead" }, lead),
    content,
  );
}

export const columns = (...cards) => h("div", { class: "columns" }, cards);

export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/** A `tone` of good, busy, warn or bad adds colour; the words carry the meaning. */
export const badge = (text, tone = "") => h("span", { class: `badge ${tone}` }, text);

export const callout = (tone, ...content) => h("div", { class: `callout ${tone}` }, content);

/** Headline figures, each `{label, value, note, tone}`. */
export function stats(items) {
  return h(
    "dl",
    { class: "stats" },
    items.map(({ label, value, note, tone }) =>
      h(
        "div",
        {},
        h("dt", {}, label),
        h("dd", { class: `value ${tone ?? ""}` }, value),
        note && h("dd", { class: "note" }, note),
      ),
    ),
  );
}

export function emptyState(title, text, action) {
  return h("div", { class: "empty" }, h("strong", {}, title), h("p", {}, text), action);
}

export const loading = (text) => h("p", { class: "loading", role: "status" }, text);

/** A closed section whose content is built when it is first opened. */
export function disclosure(summary, build) {
  const details = h("details", {}, h("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(build()), { once: true });
  return details;
}

function noticeItem(notice, remedies) {
  const { message, examples = [] } = notice;
  const hasMore = examples.some((example) => !message.includes(example));
  return h(
    "li",
    {},
    inPlainWords(message),
    hasMore && disclosure("Examples", () => h("small", {}, examples.join("; "))),
    remedies?.(notice),
  );
}

/** Assumptions, warnings or broken rules. Examples that a message leaves out can be opened.
 * `remedies(notice)` may give controls to stand beside one. */
export const noticeList = (notices, tone = "", remedies = null) =>
  h(
    "ul",
    { class: `notices ${tone}` },
    notices.map((notice) => noticeItem(notice, remedies)),
  );

/** The warnings that stand above the figures, which would mislead without them. */
export function headlines(warnings, remedies) {
  const shown = warnings.filter((notice) => notice.headline);
  return shown.length > 0 && callout("warn", noticeList(shown, "warn", remedies));
}

/** The warnings that `headlines` does not show. */
export const lesserWarnings = (warnings) => warnings.filter((notice) => !notice.headline);

/** A drop-down of `[value, text]` choices. */
export function select(choices, chosen, onChoose) {
  const options = choices.map(([value, text]) =>
    h("option", { value, selected: value === chosen }, text),
  );
  return h("select", { onchange: (event) => onChoose(event.target.value) }, options);
}

export function labelled(label, control, hint) {
  control.id = uniqueId();
  const note = hint && h("small", { id: uniqueId() }, hint);
  if (note) control.setAttribute("aria-describedby", note.id);
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control, note);
}

/** Links to the `sections` of one plan, each `{key, title}`. */
export function tabs(sections, current, href) {
  const links = sections.map(({ key, title }) =>
    h("a", { href: href(key), "aria-current": key === current && "page" }, title),
  );
  const bar = h("nav", { class: "tabs", "aria-label": "Views of this plan" }, links);
  requestAnimationFrame(() => {
    const link = bar.querySelector("[aria-current]");
    if (link) bar.scrollLeft = link.offsetLeft - (bar.clientWidth - link.offsetWidth) / 2;
  });
  return bar;
}
