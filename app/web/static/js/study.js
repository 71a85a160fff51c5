// The entry of `study.html`.

import { showPlans } from "./plans.js";
import { studyCard } from "./result/study.js";

showPlans(studyCard);
