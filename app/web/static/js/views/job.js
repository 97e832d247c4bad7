// One job, followed while it runs.

import { get } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { joined, moment, seconds } from "../format.js";
import { openStudyDialog } from "../dialogs/study.js";
import { language, t } from "../language.js";
import { downloadMenu } from "../parts/downloads.js";
import { finished, RunHeading } from "../parts/heading.js";
import { empty, notice, warningList } from "../parts/notice.js";
import { PlanBoard } from "../plan/board.js";
import { handsOff, poll } from "../poll.js";
import { inTab } from "../storage.js";

const EXPORTS = [
  "driver-sheets.html",
  "drop-offs.html",
  "report.html",
  "plan.xlsx",
  "routes.csv",
  "stops.csv",
  "drop-offs.csv",
  "banks.csv",
  "unserved.csv",
  "plan.geojson",
];

/** Only the answer to the upload says what was assumed in reading it, so that is kept for the view. */
export function openNewJob({ id, warnings }) {
  inTab.set("upload", { id, warnings });
  location.hash = `#/jobs/${id}`;
}

export function jobView({ id, signal }) {
  const path = `/v1/jobs/${id}`;
  const heading = new RunHeading("jobs", id);
  const [trouble, remarks, body] = [slot(), slot(), slot()];
  const upload = inTab.get("upload");
  let instance, board, shownBest, shownRemarks;
  const notes = upload?.id === id ? upload.warnings : [];
  let warnings = notes;

  async function refresh() {
    const job = await get(path, signal);
    instance ??= await get(`${path}/instance`, signal);
    const best = JSON.stringify([job.best, finished(job)]);
    if (job.best && best !== shownBest) await showPlan();
    if (signal.aborted) return true;
    shownBest = best;
    heading.show(job, facts(job), job.progress.fraction);
    showRemarks(job);
    if (board) board.showProgress(job.progress);
    else fill(body, h("section", { class: "card" }, empty(t(`no_plan.${finished(job) ? "finished" : job.status}`))));
    return finished(job);
  }

  async function showPlan() {
    const [solution, history] = await Promise.all([get(`${path}/solution`, signal), get(`${path}/history`, signal)]);
    await handsOff(body);
    if (signal.aborted) return;
    if (!board) {
      board = new PlanBoard(instance, signal);
      fill(body, board.element);
      fill(heading.extras, downloadMenu(files(path), heading.trouble), !instance.replan && studyButton(instance));
    }
    board.show(solution, history.points);
    warnings = [...new Set([...notes, ...solution.warnings])];
  }

  function showRemarks({ error, parent }) {
    const latest = JSON.stringify([error, warnings]);
    if (latest === shownRemarks) return;
    shownRemarks = latest;
    const earlier = parent && h("p", {}, h("a", { href: `#/jobs/${parent}` }, t("job.parent")));
    fill(remarks, error && notice("error", error), warningList(warnings), earlier);
  }

  poll(refresh, { every: 400, signal, trouble });
  return h("div", { class: "page" }, heading.element, heading.trouble, trouble, remarks, body);
}

function facts(job) {
  const { elapsed, time_limit: limit } = job.progress;
  const running = limit ? t("job.elapsed_of", { elapsed: seconds(elapsed), limit: seconds(limit) }) : seconds(elapsed);
  return joined(
    moment(job.created_at),
    job.status === "running" && running,
    job.stop_reason && t(`stop.${job.stop_reason}`, { elapsed: seconds(elapsed) }),
  );
}

function files(path) {
  const exports = EXPORTS.map((name) => [t(`export.${name}`), `${path}/exports/${name}?lang=${language}`, name]);
  return [
    ...exports,
    ...["solution", "instance"].map((name) => [t(`export.${name}`), `${path}/${name}`, `${name}.json`]),
  ];
}

function studyButton(instance) {
  return h("button", { class: "button", onclick: () => openStudyDialog(instance) }, t("study.new"));
}
