// The lists of jobs and of studies, newest first.

import { get } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { moment, number, outOf } from "../format.js";
import { t } from "../language.js";
import { statusBadge, title } from "../parts/heading.js";
import { empty } from "../parts/notice.js";
import { table } from "../parts/table.js";
import { handsOff, poll } from "../poll.js";

const PAGE_SIZE = 25;

export function jobsView({ signal }) {
  const unserved = ({ best }) => best && h("span", { class: best.unserved ? "alarming" : null }, number(best.unserved));
  return listView("jobs", signal, [
    [t("residents"), (job) => number(job.residents), "number optional"],
    [t("vehicles"), ({ best }) => best && number(best.vehicles), "number optional"],
    [t("unserved"), unserved, "number optional"],
    [t("cost"), ({ best }) => best && number(best.cost), "number"],
  ]);
}

export function studiesView({ signal }) {
  return listView("studies", signal, [[t("study.runs"), (study) => outOf(study.runs_finished, study.runs), "number"]]);
}

function listView(kind, signal, ownColumns) {
  const link = ({ id, name, family, indented }) => [
    h(
      "a",
      { href: `#/${kind}/${id}`, "data-key": id },
      indented ? `↳ ${t("family.a_revision")}` : (name ?? t("untitled")),
    ),
    family && !indented && h("small", {}, t("family.a_revision")),
  ];
  const columns = [
    [t("field.name"), link, "wide"],
    [t("status"), ({ status }) => statusBadge(status)],
    ...ownColumns,
    [t("created"), (run) => moment(run.created_at), "number optional"],
  ];
  const [trouble, list] = [slot(), h("section", { class: "card slot" })];
  let reading;

  /** `cursors` leads from the second page to the one that is shown. */
  function turnTo(cursors) {
    reading?.abort();
    reading = new AbortController();
    const here = AbortSignal.any([signal, reading.signal]);
    const query = new URLSearchParams({ limit: PAGE_SIZE, ...(cursors.length && { cursor: cursors.at(-1) }) });
    let shown;

    async function refresh() {
      const page = await get(`/v1/${kind}?${query}`);
      await handsOff(list);
      if (here.aborted || JSON.stringify(page) === shown) return;
      shown = JSON.stringify(page);
      const rows = page[kind].length ? table(t(kind), columns, inFamilies(page[kind])) : empty(t(`${kind}.none`));
      fill(list, rows, pager(cursors, page.next, turnTo));
    }

    poll(refresh, { every: 2000, signal: here, trouble });
  }

  turnTo([]);
  return h("div", { class: "page narrow" }, title(t(kind)), trouble, list);
}

/** Each family together, oldest first, where its newest job would be. */
function inFamilies(runs) {
  const families = Map.groupBy(runs, ({ id, family }) => family ?? id).values();
  return [...families].flatMap((jobs) => jobs.toReversed().map((job, index) => ({ ...job, indented: index > 0 })));
}

function pager(cursors, next, turnTo) {
  const turn = (text, target) =>
    h(
      "button",
      { class: "button", "aria-disabled": !target, "data-key": text, onclick: () => target && turnTo(target) },
      text,
    );
  const [newer, older] = [cursors.length ? cursors.slice(0, -1) : null, next ? [...cursors, next] : null];
  return (newer || older) && h("div", { class: "pager" }, turn(t("page.newer"), newer), turn(t("page.older"), older));
}
