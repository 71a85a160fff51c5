// A job's name and status in words.

import { MODELS } from "../result/words.js";
import { badge } from "../ui/parts.js";

const STATUSES = {
  queued: ["Waiting", ""],
  running: ["Running", "busy"],
  succeeded: ["Done", "good"],
  cancelled: ["Stopped", "warn"],
  failed: ["Failed", "bad"],
};

export const statusBadge = ({ status }) => badge(...STATUSES[status]);

export const isActive = ({ status }) => status === "queued" || status === "running";

export function jobName({ name, model, scenario }) {
  if (name === null || name === scenario) {
    const suffix = scenario?.replace(model, "").replace("-", "");
    const variant = suffix === "h10" ? "every type on every line" : suffix;
    return MODELS[model].title + (variant ? ` (${variant})` : "");
  }
  return name;
}

/** The id of the plan that this one is an edit of, or whose edits it was planned around. */
export const parentOf = (job) => job.parent_id ?? job.labels.planned_from;
