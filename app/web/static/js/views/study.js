// One study: its chart and its table fill in as the runs end.

import { get } from "../api.js";
import { fill, h, percentOf, slot } from "../dom.js";
import { change, joined, moment, number } from "../format.js";
import { hasText, t } from "../language.js";
import { downloadMenu } from "../parts/downloads.js";
import { finished, RunHeading } from "../parts/heading.js";
import { notice } from "../parts/notice.js";
import { table, withNote } from "../parts/table.js";
import { costBar, costKey } from "../plan/costs.js";
import { tradeOff } from "../plan/tradeoff.js";
import { handsOff, poll } from "../poll.js";

/** The field of a row that holds each part of a solution's cost. */
const PARTS = {
  vehicles: "vehicle_cost",
  travel: "travel_cost",
  compensation: "compensation",
  banks: "bank_cost",
  dumps: "dump_cost",
  skipped: "skip_cost",
  co2: "co2_cost",
  balance: "balance_cost",
};

/** Figures that only some studies have, with the keys of their headings. */
const OCCASIONAL = { skipped: "skipped", co2: "compare.co2", operating_cost: "study.operating_cost" };

export function studyView({ id, signal }) {
  const path = `/v1/studies/${id}`;
  const heading = new RunHeading("studies", id);
  const [trouble, body] = [slot(), slot()];
  const files = ["csv", "svg", "json"].map((type) => [
    t(`export.study.${type}`),
    `${path}/exports/study.${type}`,
    `study.${type}`,
  ]);
  let shown;

  async function refresh() {
    const study = await get(path, signal);
    await handsOff(body);
    if (signal.aborted) return true;
    const runs = t("study.runs_finished", { done: study.runs_finished, all: study.runs });
    heading.show(study, joined(moment(study.created_at), runs), study.runs_finished / study.runs);
    if (!shown) fill(heading.extras, downloadMenu(files, heading.trouble));
    if (JSON.stringify(study.rows) !== shown)
      fill(body, remarks(study.rows), chart(study.rows), tradeOff(study.rows, nameOf), figures(study.rows));
    shown = JSON.stringify(study.rows);
    return finished(study);
  }

  poll(refresh, { every: 1000, signal, trouble });
  return h("div", { class: "page" }, heading.element, heading.trouble, trouble, body);
}

/** The presets' scenarios have a name in each language. */
function nameOf({ scenario }) {
  const price = scenario.match(/^CO2 at ([\d,.]+)$/)?.[1];
  if (price) return t("scenario.co2", { price: number(Number(price.replaceAll(",", ""))) });
  return hasText(`scenario.${scenario}`) ? t(`scenario.${scenario}`) : scenario;
}

const changeOf = (row) => row.change_percent != null && row.scenario !== "base" && change(row.change_percent / 100);

const partsIn = (rows) => Object.keys(PARTS).filter((part) => rows.some((row) => row[PARTS[part]]?.max > 0));

function remarks(rows) {
  const errors = rows.flatMap((row) => row.errors.map((error) => notice("error", `${nameOf(row)}: ${error}`)));
  return [errors, rows.some((row) => row.unserved?.max > 0) && notice("warning", t("study.unserved_warning"))];
}

function chart(rows) {
  const longest = Math.max(...rows.map((row) => row.total?.max ?? 0));
  const bar = ({ total, ...row }) => [
    costBar(Object.fromEntries(Object.entries(PARTS).map(([part, field]) => [part, row[field]?.mean])), longest),
    total.max > total.min &&
      h("i", {
        class: "spread",
        style: { left: percentOf(total.min, longest), width: percentOf(total.max - total.min, longest) },
      }),
  ];
  const line = (row) =>
    h(
      "li",
      {},
      h("span", {}, nameOf(row), row.unserved?.max > 0 && h("small", { class: "alarming" }, t("study.some_unserved"))),
      h("span", { class: "track" }, row.total && bar(row)),
      h("span", { class: "number" }, row.total ? number(row.total.mean) : "–"),
      h("strong", { class: "number" }, changeOf(row)),
    );
  return h(
    "section",
    { class: "card stack" },
    h("div", {}, h("h2", {}, t("study.chart")), h("p", { class: "quiet" }, t("study.chart_hint"))),
    h("ul", { class: "scenarios" }, rows.map(line)),
    h("p", { class: "row quiet" }, partsIn(rows).map(costKey)),
  );
}

function figures(rows) {
  const range = ({ min, max }) => number(min) !== number(max) && `${number(min)}–${number(max)}`;
  const mean = (label, field) => [
    label,
    (row) => (row[field] ? withNote(number(row[field].mean), range(row[field])) : "–"),
    "number",
  ];
  const link = (row) => h("a", { href: `#/jobs/${row.jobs[0]}`, "data-key": row.jobs[0] }, nameOf(row));
  const columns = [
    [t("study.scenario"), (row) => withNote(link(row), t("n.runs", { n: row.runs })), "tight"],
    [t("banks"), (row) => number(row.banks), "number"],
    mean(t("total_cost"), "total"),
    [t("study.change"), changeOf, "number"],
    ...partsIn(rows).map((part) => mean(t(`cost.${part}`), PARTS[part])),
    mean(t("vehicles"), "vehicles"),
    mean(t("study.flexible_picked_up"), "flexible_picked_up"),
    mean(t("study.flexible_self_delivering"), "flexible_self_delivering"),
    mean(t("unserved"), "unserved"),
    ...Object.entries(OCCASIONAL)
      .filter(([field]) => rows.some((row) => row[field]))
      .map(([field, key]) => mean(t(key), field)),
  ];
  return h("section", { class: "card" }, table(t("study.table"), columns, rows));
}
