// The entry of `trade-off.html`: shows the plans that its own file holds.

import { tradeOffCard } from "./result/difficulty.js";
import { fill, h } from "./ui/dom.js";
import { pageHeading } from "./ui/parts.js";

const { title, plans } = JSON.parse(document.getElementById("result").textContent);

fill(
  document.querySelector("main"),
  pageHeading(title, "Each plan's own report is in the folder of its name."),
  h("div", { class: "stack" }, tradeOffCard(plans, true)),
);
