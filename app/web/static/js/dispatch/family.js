// A revision's place in its family, and what it changed.

import { get } from "../api.js";
import { changeCounts, changeList } from "../compare/changes.js";
import { h } from "../dom.js";
import { joined, moment, signed } from "../format.js";
import { t } from "../language.js";
import { notice } from "../parts/notice.js";

/** Nothing for a job that stands alone. */
export async function familyStrip(id, signal) {
  const { jobs, in_force: inForce } = await get(`/v1/jobs/${id}/revisions`, signal);
  if (jobs.length < 2) return null;
  const first = jobs[0].parent ? 1 : 0;
  const member = (job, index) =>
    h(
      "a",
      { href: `#/jobs/${job.id}`, title: moment(job.created_at), "aria-current": job.id === id ? "page" : null },
      joined(
        index + first ? t("family.revision", { n: index + first }) : t("family.first"),
        job.id === inForce && t("family.in_force"),
      ),
    );
  const superseded = jobs.findIndex((job) => job.id === inForce) > jobs.findIndex((job) => job.id === id);
  return [
    h("nav", { class: "family row", "aria-label": t("family") }, jobs.map(member)),
    superseded && notice("warning", t("family.superseded")),
  ];
}

/** Nothing once the parent is gone. */
export async function whatChanged({ id, parent }, instance, signal) {
  const comparison = await get(`/v1/jobs/${id}/comparison?before=${parent}`, signal).catch((error) => {
    if (error.status !== 404) throw error;
  });
  if (!comparison) return null;
  return h(
    "section",
    { class: "card stack changed" },
    h(
      "p",
      { class: "row" },
      h("b", {}, t("family.changed")),
      h("span", {}, `${t("cost")} ${signed(-comparison.saving.cost)}`),
      changeCounts(comparison),
      h("a", { href: `#/compare/${parent}/${id}` }, t("compare.side_by_side")),
    ),
    comparison.changes.length > 0 &&
      h("details", {}, h("summary", {}, t("compare.who")), changeList(comparison, instance.residents)),
  );
}
