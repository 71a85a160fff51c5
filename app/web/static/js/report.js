// The report's entry: shows the result that its own file holds.

import { readPlan } from "./result/plan.js";
import { describePlan, RESULT_SECTIONS, sectionsOf } from "./result/sections.js";
import { h } from "./ui/dom.js";
import { button, pageHeading, tabs } from "./ui/parts.js";
import { href, show, startRouter } from "./ui/router.js";

const result = JSON.parse(document.getElementById("result").textContent);
const plan = readPlan(result);
const sections = sectionsOf(RESULT_SECTIONS, result);
const sectionHref = (key, parameters) => href([key], parameters);

startRouter((route) => {
  const section = sections.find(({ key }) => key === route.path[0]) ?? sections[0];
  show(
    document.querySelector("main"),
    pageHeading(
      result.name || "Vehicle schedule",
      describePlan(result),
      button("Print this view", () => print()),
    ),
    tabs(sections, section.key, sectionHref),
    h("div", { class: "stack" }, section.view(plan, { ...route, sectionHref })),
  );
});
