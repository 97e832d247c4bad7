// Any two jobs' plans, side by side.

import { get } from "../api.js";
import { showSides } from "../compare/sides.js";
import { fill, h, slot } from "../dom.js";
import { joined, moment, number } from "../format.js";
import { selectField } from "../forms/fields.js";
import { t } from "../language.js";
import { title } from "../parts/heading.js";
import { empty } from "../parts/notice.js";
import { poll } from "../poll.js";

/** `id` is the earlier plan's. Without `other`, it is the later one's, and the earlier is yet to be chosen. */
export function compareView({ id, other, signal }) {
  const ids = other ? { before: id, after: other } : { before: "", after: id };
  const [trouble, choices, body] = [slot(), h("div", { class: "sides" }), slot()];

  function choice(side, jobs) {
    const options = [["", t("compare.choose")], ...jobs.map((job) => [job.id, label(job)])];
    const field = selectField(side, t(`compare.${side}`), options.slice(ids[side] ? 1 : 0), ids[side]);
    field.addEventListener("change", ({ target }) => {
      location.hash = `#/compare/${Object.values({ ...ids, [side]: target.value })
        .filter(Boolean)
        .join("/")}`;
    });
    return field;
  }

  async function load() {
    const sides = await Promise.all(
      Object.values(ids)
        .filter(Boolean)
        .map((each) => sideOf(each, signal)),
    );
    const { jobs } = await get("/v1/jobs?limit=200", signal);
    const listed = new Map([...jobs, ...sides.map(({ job }) => job)].map((job) => [job.id, job]));
    const planned = [...listed.values()].filter(({ best }) => best);
    const comparison = other && (await get(`/v1/jobs/${other}/comparison?before=${id}`, signal));
    if (signal.aborted) return true;
    fill(choices, choice("before", planned), choice("after", planned));
    if (comparison) showSides(body, comparison, sides, signal);
    else fill(body, h("section", { class: "card" }, empty(t("compare.hint"))));
    return true;
  }

  poll(load, { every: 1000, signal, trouble });
  return h("div", { class: "page" }, title(t("compare")), trouble, choices, body);
}

const label = (job) =>
  joined(
    job.name ?? t("untitled"),
    job.family && t("family.a_revision"),
    moment(job.created_at),
    number(job.best.cost),
  );

async function sideOf(id, signal) {
  const parts = ["", "/instance", "/solution"].map((part) => get(`/v1/jobs/${id}${part}`, signal));
  const [job, instance, solution] = await Promise.all(parts);
  return { job, instance, solution, name: h("a", { href: `#/jobs/${id}` }, label(job)) };
}
