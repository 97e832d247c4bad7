// One job: followed while it runs, and afterwards while its drivers report.

import { get, post } from "../api.js";
import { openStudyDialog } from "../dialogs/study.js";
import { driversTab } from "../dispatch/drivers.js";
import { familyStrip, whatChanged } from "../dispatch/family.js";
import { refreshReports, reportsTab } from "../dispatch/reports.js";
import { fill, h, slot } from "../dom.js";
import { Editor, isBeingEdited } from "../edit/editor.js";
import { joined, moment, seconds } from "../format.js";
import { language, t } from "../language.js";
import { downloadMenu } from "../parts/downloads.js";
import { finished, RunHeading } from "../parts/heading.js";
import { menu } from "../parts/menu.js";
import { empty, notice, remarkList } from "../parts/notice.js";
import { PlanBoard } from "../plan/board.js";
import { handsOff, poll } from "../poll.js";
import { inTab } from "../storage.js";

const always = () => true;
const hasDays = ({ banks }) => banks[0]?.days;

/** Each with the solutions for which it is offered. */
const EXPORTS = {
  "driver-sheets.html": always,
  "drop-offs.html": always,
  "schedule.html": hasDays,
  "report.html": always,
  "plan.xlsx": always,
  "routes.csv": always,
  "stops.csv": always,
  "actuals.csv": always,
  "drop-offs.csv": always,
  "schedule.csv": hasDays,
  "banks.csv": always,
  "dumps.csv": ({ dumps }) => dumps,
  "unserved.csv": always,
  "skipped.csv": ({ skipped }) => skipped,
  "plan.geojson": always,
};

/** Some warnings are only in the answer that accepts a job, so they are kept for its view. */
export function openNewJob({ id, warnings }) {
  inTab.set("accepted", { id, language, warnings });
  location.hash = `#/jobs/${id}`;
}

export const jobView = ({ id, signal }) => new JobView(id, signal).element;

class JobView {
  #trouble = slot();
  #remarks = slot();
  #family = slot();
  #body = slot();
  #edit = h("button", { class: "button primary", onclick: () => this.#startEditing() }, t("edit"));
  #shown = {};
  #heading;
  #board;
  #history;

  constructor(id, signal) {
    Object.assign(this, { id, signal, path: `/v1/jobs/${id}` });
    const heading = (this.#heading = new RunHeading("jobs", id));
    const parts = [heading.element, heading.trouble, this.#trouble, this.#remarks, this.#family, this.#body];
    this.element = h("div", { class: "page" }, parts);
    window.addEventListener("keydown", (event) => this.#undoByKey(event), { signal });
    this.#follow();
  }

  async #follow() {
    const [{ path, signal }, trouble] = [this, this.#trouble];
    await poll(() => this.#refresh(), { every: 400, signal, trouble });
    if (!this.#board) return;
    await poll(() => this.#showFamily(), { every: 400, signal, trouble });
    if (isBeingEdited(this.id) && !this.#board.editor && !signal.aborted) this.#startEditing();
    await poll(() => refreshReports(path, this.#board, signal), { every: 2000, signal, trouble });
  }

  async #refresh() {
    const { path, signal } = this;
    const job = (this.job = await get(path, signal));
    if (job.best && this.#isNew("best", [job.best, finished(job)], false)) await this.#showPlan(job);
    if (signal.aborted) return true;
    this.#heading.show(job, facts(job), job.phase === "roads" ? job.phase_progress : job.progress.fraction);
    this.#showRemarks(job);
    if (this.#board) this.#board.showProgress(this.#history, job.progress);
    else {
      const why = t(`no_plan.${finished(job) ? "finished" : job.phase === "roads" ? "roads" : job.status}`);
      fill(this.#body, h("section", { class: "card" }, empty(why)));
    }
    return finished(job);
  }

  async #showPlan(job) {
    const { path, signal } = this;
    const part = (name) => get(`${path}/${name}`, signal);
    const asked = [
      this.instance ?? part("instance"),
      part("solution"),
      part("history"),
      finished(job) && part("reports"),
    ];
    const [instance, solution, history, reported] = await Promise.all(asked);
    await handsOff(this.#body);
    if (signal.aborted) return;
    Object.assign(this, { instance, solution });
    this.#history = history.points;
    if (!this.#board) fill(this.#body, (this.#board = new PlanBoard(instance, signal)).element);
    if (reported) {
      this.#board.reports = reported.reports;
      this.#board.moreTabs = [driversTab(path), reportsTab(path, this.#board, signal)];
    }
    this.#showRemarks(job);
    this.#board.show(instance, solution);
    if (this.#isNew("buttons", finished(job))) fill(this.#heading.extras, this.#buttons(job));
    this.#isNew("best", [job.best, finished(job)]);
  }

  /** Whether that part was last drawn from another value. */
  #isNew(part, value, remember = true) {
    const changed = JSON.stringify(value) !== this.#shown[part];
    if (remember) this.#shown[part] = JSON.stringify(value);
    return changed;
  }

  #showRemarks({ error, reading }) {
    const accepted = inTab.get("accepted");
    const notes = reading?.notes ?? [];
    const early = accepted?.id === this.id && accepted.language === language ? accepted.warnings : [];
    const warnings = [...new Set([...(this.solution?.warnings ?? []), ...early])].filter(
      (each) => !notes.includes(each),
    );
    if (!this.#isNew("remarks", [error, warnings])) return;
    const lists = [remarkList("warning", "n.warnings", warnings), remarkList("plain", "n.notes", notes)];
    fill(this.#remarks, error && notice("error", error), lists);
  }

  async #showFamily() {
    const { id, job, instance, signal } = this;
    const asked = [familyStrip(id, signal), job.parent && whatChanged(job, instance, signal)];
    fill(this.#family, await Promise.all(asked));
    return true;
  }

  #buttons(job) {
    const { id, path, instance, solution } = this;
    const go = (hash) => () => (location.hash = hash);
    const provable = finished(job) && !solution.proven_optimal && !instance.replan;
    const entries = [
      [t("job.again"), go(`#/again/${id}`)],
      [t("job.compare"), go(`#/compare/${id}`)],
      [t("savings"), go(`#/jobs/${id}/savings`)],
      provable && [t("job.prove"), () => this.#prove()],
      !instance.replan && [t("study.new"), () => openStudyDialog(instance)],
    ];
    const { trouble } = this.#heading;
    return [
      finished(job) && this.#edit,
      downloadMenu(files(path, solution), trouble),
      menu(t("more"), entries, trouble, "more"),
    ];
  }

  async #prove() {
    const refused = (error) => {
      if (error.status === 422) error.message = t("job.unprovable");
      throw error;
    };
    openNewJob(await post(`${this.path}/prove`, {}).catch(refused));
  }

  #startEditing() {
    this.#edit.hidden = this.#family.hidden = true;
    const { id, instance, solution } = this;
    new Editor(this.#board, { id, instance, solution }, (made) => {
      this.#edit.hidden = this.#family.hidden = false;
      if (made) openNewJob(made);
      else this.#edit.focus();
    });
    this.#board.desk.firstChild.focus({ preventScroll: true });
  }

  #undoByKey(event) {
    if (event.key !== "z" || !(event.ctrlKey || event.metaKey) || event.target.matches('dialog *, [type="search"]'))
      return;
    this.#board?.editor?.undo();
  }
}

function facts(job) {
  const { elapsed, time_limit: limit } = job.progress;
  const running = limit ? t("job.elapsed_of", { elapsed: seconds(elapsed), limit: seconds(limit) }) : seconds(elapsed);
  return joined(
    moment(job.created_at),
    job.status === "running" && running,
    job.stop_reason && t(`stop.${job.stop_reason}`, { elapsed: seconds(elapsed) }),
    job.status === "completed" && !job.attempts && t("job.by_hand"),
  );
}

function files(path, solution) {
  const offered = Object.keys(EXPORTS).filter((name) => EXPORTS[name](solution));
  return [
    ...offered.map((name) => [t(`export.${name}`), `${path}/exports/${name}?lang=${language}`, name]),
    ...["solution", "instance"].map((name) => [t(`export.${name}`), `${path}/${name}`, `${name}.json`]),
  ];
}
