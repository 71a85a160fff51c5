// The edits to one plan, with undo and redo. The browser keeps them, and the service prices them.

import { readPlan } from "../result/plan.js";
import { post, route } from "../service/api.js";
import { byId } from "../ui/lists.js";
import { withDrivers } from "./drivers.js";

const UNEDITED = { buses: [], duties: [], locks: [] };
const MOST_STORED_STEPS = 20;

const merged = (items, changed, removed = []) =>
  [...byId([...items, ...changed]).values()].filter(({ id }) => !removed.includes(id));

const editsOf = ({ buses, duties }) => ({ buses, duties });

function recall(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key));
  } catch {
    return null;
  }
}

const keyOf = (id, date) => `omloop-edits-${id}${date ? `-${date}` : ""}`;

/** Whether this browser holds unsaved edits of a plan. */
export function hasDraft(id, date) {
  return recall(keyOf(id, date))?.isEdited ?? false;
}

/** Sends `change` when `plan` and `priced` are those of a new step. */
export class PlanDraft extends EventTarget {
  #key;
  #steps;
  #at;
  #asking = Promise.resolve();
  #turn = Promise.resolve();

  /** A `date` names the day type of a period. */
  constructor(id, plan, date) {
    super();
    const original = withDrivers(plan);
    Object.assign(this, { id, date, original, plan: original, priced: null });
    this.#key = keyOf(id, date);
    const { steps, at } = recall(this.#key) ?? { steps: [UNEDITED], at: 0 };
    [this.#steps, this.#at] = [steps, at];
  }

  get step() {
    return this.#steps[this.#at];
  }

  get isEdited() {
    const { vehicles, duties, removed_vehicles: gone, removed_duties: off } = this.priced;
    return [vehicles, duties, gone, off].some(({ length }) => length > 0);
  }

  canGo(by) {
    return this.#at + by in this.#steps;
  }

  /** Undo with -1, redo with 1, and price the present step with 0. */
  go(by) {
    return this.#inTurn(() => this.canGo(by) && this.#enter(this.#steps, this.#at + by));
  }

  /** `make(plan, step)` gives the changed `buses` or `duties`, or all `locks`, once the edits
   * before it are priced. */
  edit(make) {
    return this.#inTurn(() => {
      const change = make(this.plan, this.step);
      if (!change) return null;
      const { buses = [], duties = [], locks = this.step.locks } = change;
      return this.#add({
        buses: merged(this.step.buses, buses),
        duties: merged(this.step.duties, duties),
        locks,
      });
    });
  }

  reset() {
    return this.#inTurn(() => this.#add(UNEDITED));
  }

  /** The service's answer to a question about the draft: a route under `edits`. */
  ask(path, parameters = {}, step = this.step) {
    const url = route(["jobs", this.id, "edits", ...path], { ...parameters, date: this.date });
    // One at a time: for a second question the service would read the whole job once more.
    const answer = this.#asking.then(() => post(url, editsOf(step)));
    this.#asking = answer.catch(() => null);
    return answer;
  }

  /** The new job. The draft is then done with. */
  async save() {
    await this.#turn;
    const job = await this.ask([], { accept_violations: true });
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(this.#key);
    return job;
  }

  #inTurn(action) {
    const done = this.#turn.then(action);
    this.#turn = done.catch(() => null);
    return done;
  }

  #add(step) {
    return this.#enter([...this.#steps.slice(0, this.#at + 1), step], this.#at + 1);
  }

  async #enter(steps, at) {
    const priced = await this.ask(["price"], {}, steps[at]);
    const { result } = this.original;
    const vehicles = merged(result.vehicles, priced.vehicles, priced.removed_vehicles);
    const duties = merged(result.duties ?? [], priced.duties, priced.removed_duties);
    const plan = withDrivers(readPlan({ ...result, vehicles, duties }));
    Object.assign(this, { priced, plan });
    [this.#steps, this.#at] = [steps, at];
    this.#store();
    this.dispatchEvent(new Event("change"));
  }

  // Each tab has its own copy, so two tabs on one plan do not undo each other's work.
  #store() {
    if (this.#steps.length === 1) return;
    const first = Math.max(0, this.#at - MOST_STORED_STEPS);
    const text = JSON.stringify({
      steps: this.#steps.slice(first),
      at: this.#at - first,
      isEdited: this.isEdited,
    });
    try {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(this.#key, text);
      this.isKept = true;
    } catch {
      this.isKept = false;
    }
  }
}
