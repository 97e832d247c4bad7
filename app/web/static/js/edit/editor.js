// A plan while it is edited: the steps taken, the residents picked, and the service's verdict on the result.

import { ApiError, post } from "../api.js";
import { fill } from "../dom.js";
import { settled } from "../plan/plan.js";
import { inTab } from "../storage.js";
import { Desk } from "./desk.js";
import { dragStops } from "./dragging.js";
import { handle, routeTools } from "./handles.js";
import { amended, drafted, fold } from "./steps.js";
import { presentMinute } from "./times.js";

/** They outlast the view, so that a change of language or a look at another job loses no work. */
const unfinished = new Map();

export const isBeingEdited = (id) => unfinished.has(id);

window.addEventListener("beforeunload", (event) => {
  if ([...unfinished.values()].some((steps) => steps.length > 1)) event.preventDefault();
});

export class Editor {
  picked = new Set();
  locked = new Set();
  /** What a drag or a click on the map does: "stops", "pins" or "add". */
  tool = "stops";
  /** The resident whom the keyboard is moving. */
  followed = null;
  edits;
  verdict = null;
  #steps;
  #broken = new Map();
  #turn = Promise.resolve();
  #path;
  #asOf;
  #desk;
  #onEnd;

  /** `job` has `id`, `instance` and `solution`. `onEnd` is given the job that was made, if one was. */
  constructor(board, job, onEnd) {
    Object.assign(this, { board, job });
    [this.#path, this.#onEnd] = [`/v1/jobs/${job.id}`, onEnd];
    this.#asOf = board.reports.at(-1)?.at ?? "2000-01-01T00:00:00Z";
    this.#steps = unfinished.get(job.id) ?? [this.#firstStep()];
    unfinished.set(job.id, this.#steps);
    this.edits = fold(this.#steps, job.instance);
    board.editor = this;
    board.day ??= this.edits.day ?? job.instance.days?.[0] ?? null;
    this.#desk = new Desk(this);
    fill(board.desk, this.#desk.elements);
    board.show();
    this.#desk.show();
    this.#attempt((steps) => steps);
  }

  get canUndo() {
    return this.#steps.length > 1;
  }

  /** Shows a refusal, and then leaves the plan as it was. */
  take(step) {
    return this.#attempt((steps) => [...steps, step]);
  }

  /** Likewise, but the refusal is the caller's to show. */
  propose(step) {
    return this.#inTurn((steps) => [...steps, step]);
  }

  undo() {
    return this.#attempt((steps) => steps.slice(0, Math.max(1, steps.length - 1)));
  }

  /** `target` has `route`, and may have `before` or `after`. */
  move(ids, target) {
    const order = new Map(
      this.board.plan.routes.flatMap(({ stops }) => stops).map((stop, i) => [stop.resident?.id, i]),
    );
    const residents = ids.toSorted((one, other) => (order.get(one) ?? order.size) - (order.get(other) ?? order.size));
    return this.take({ move: { residents, ...target } });
  }

  /** The picked residents if this is one of them, or else this one. */
  groupOf({ id }) {
    return this.picked.has(id) ? [...this.picked] : [id];
  }

  pick(ids) {
    this.picked = new Set(ids);
    this.board.redraw();
    this.#desk.show();
  }

  toggle({ id }) {
    this.pick(this.picked.has(id) ? [...this.picked].filter((other) => other !== id) : [...this.picked, id]);
  }

  chooseTool(tool) {
    this.tool = tool;
    this.board.redraw();
    this.#desk.show();
  }

  isMovable(resident) {
    return resident?.kind === "resident" && !settled(resident.stop?.report);
  }

  drag(event, resident) {
    if (this.isMovable(resident)) dragStops(event, this, resident);
  }

  handle(resident) {
    return this.isMovable(resident) && handle(this, resident);
  }

  routeTools(route) {
    return routeTools(this, route);
  }

  /** The messages of the rules that a route breaks at one of its stops, or anywhere. */
  brokenAt({ index }, position) {
    const found = this.#broken.get(index) ?? [];
    return found.filter(({ stop }) => position === undefined || stop === position).map(({ message }) => message);
  }

  /** `way` is "revisions" to keep the plan as it is, or "replan" to search on from it. */
  async finish(way, terms = {}) {
    await this.#turn;
    const served = (id) => this.board.plan.everybody.get(id)?.days.length;
    const edits = { ...this.edits, ...terms, locked: this.edits.locked.filter(served) };
    const job = await post(`${this.#path}/${way}`, edits);
    inTab.set("locks", { id: job.id, locked: edits.locked });
    this.end(job);
  }

  end(job) {
    unfinished.delete(this.job.id);
    this.board.editor = null;
    fill(this.board.desk);
    this.board.show(this.job.instance, this.job.solution);
    this.#onEnd(job);
  }

  /** Once drivers report, the day is under way. */
  #firstStep() {
    const { now, day, locked = [] } = this.job.instance.replan ?? {};
    const [latest, kept] = [this.board.reports.at(-1), inTab.get("locks")];
    const today = latest?.day ?? day;
    const time = latest ? { now: Math.max(presentMinute(), (today === day && now) || 0), day: today } : { now, day };
    return { time, lock: kept?.id === this.job.id ? kept.locked : locked };
  }

  async #attempt(change) {
    try {
      await this.#inTurn(change);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#desk.show(error);
    }
  }

  /** Steps are judged one after another, each on top of the last that was accepted. */
  #inTurn(change) {
    const judged = this.#turn.then(() => this.#judge(change(this.#steps)));
    this.#turn = judged.catch(() => {});
    return judged;
  }

  async #judge(steps) {
    const { id, instance, solution } = this.job;
    const edits = fold(steps, instance);
    this.#desk.busy = true;
    const asked = post(`${this.#path}/draft?as_of=${encodeURIComponent(this.#asOf)}`, edits);
    const verdict = await asked.finally(() => (this.#desk.busy = false));
    if (this.board.editor !== this) return;
    unfinished.set(id, (this.#steps = steps));
    Object.assign(this, { edits, verdict, locked: new Set(edits.locked) });
    this.#broken = Map.groupBy(verdict.violations.map(located), ({ route }) => verdict.order[route]);
    this.board.show(amended(instance, edits), drafted(solution, verdict));
    this.picked = new Set([...this.picked].filter((each) => this.board.plan.everybody.has(each)));
    this.followed = null;
    this.#desk.show();
  }
}

/** A violation with the positions that its path names. */
export function located({ path, message }) {
  const [, route, stop] = (path.match(/^routes\[(\d+)\](?:\.stops\[(\d+)\])?/) ?? []).map(Number);
  return { route, stop, message };
}
