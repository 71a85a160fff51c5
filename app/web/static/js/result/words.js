// The plain words for a job's models and a result's codes.

import { gapPercent } from "../ui/format.js";
import { hasPenalties, provenGap } from "./measures.js";

export const MODELS = {
  "sv-ft": {
    title: "Keep today's bus types",
    text: "Each trip keeps its type. Only the order of each bus's trips changes.",
  },
  "sv-mt": {
    title: "Allow larger buses",
    text: "A trip may get a larger bus that is at hand. It never gets a smaller one.",
  },
  "mv-mt": {
    title: "Use any bus that fits",
    text: "A trip gets any bus that holds its passengers, or several that leave together.",
  },
  "mv-st": {
    title: "Split full trips",
    text: "Any bus that fits, and a full trip may become several departures, spread in time.",
  },
};

export const STOP_REASONS = {
  optimal: "The search reached the gap that was asked for.",
  time_limit: "The search used all its time.",
  iteration_limit: "The search made all its moves.",
  converged: "The search found nothing more to improve.",
  cancelled: "The search was stopped early; this is the best that it had found.",
  edited: "This plan was edited, so a cheaper one may exist.",
};

export const ACTIVITIES = {
  pull_out: "Pull-out",
  service: "Trip",
  deadhead: "Deadhead",
  pull_in: "Pull-in",
  depot: "In the depot",
};

export const modelName = (model) => `${MODELS[model].title} (${model.toUpperCase()})`;

/** What is proven about a result's cost. */
export function gapInWords(result) {
  const gap = provenGap(result);
  if (gap === null) return "Nothing is proven about how much cheaper a schedule could be.";
  const claim = gap < 1e-9 ? "costs less" : `is more than ${gapPercent(gap)} cheaper`;
  const counting = hasPenalties(result) ? ", counting the penalties" : "";
  return `It is proven that no schedule under these rules ${claim}${counting}.`;
}

export const RUN_SOURCES = {
  catalogue: "Your deadheads",
  timetable: "The timetable's garage runs",
  blocks: "Today's blocks",
  map: "Estimated on the road map",
  estimate: "Estimated",
};
