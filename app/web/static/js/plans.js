// Shows the plans that a file holds in one card.

import { fill, h } from "./ui/dom.js";
import { pageHeading } from "./ui/parts.js";

export function showPlans(cardOf) {
  const { title, plans } = JSON.parse(document.getElementById("result").textContent);
  fill(
    document.querySelector("main"),
    pageHeading(title, "Each plan's own report is in the folder of its name."),
    h("div", { class: "stack" }, cardOf(plans)),
  );
}
