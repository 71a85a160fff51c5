// The entry of `trade-off.html`.

import { showPlans } from "./plans.js";
import { tradeOffCard } from "./result/difficulty.js";

showPlans((plans) => tradeOffCard(plans, true));
