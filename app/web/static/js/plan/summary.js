// A plan's headline figures. They are of all its days, whichever is shown.

import { h } from "../dom.js";
import { distance, joined, number, outOf, percent } from "../format.js";
import { t } from "../language.js";

export function summary({ solution, everybody, sites, unserved, skipped, onEarth }) {
  const driven = solution.routes.reduce((sum, route) => sum + route.distance, 0);
  const served = unserved.length
    ? h("span", { class: "alarming" }, t("n.unserved", { n: unserved.length }))
    : joined(
        t("n.drop_offs", { n: solution.self_deliveries.length }),
        skipped.length && t("n.skipped", { n: skipped.length }),
      );
  const byDay = [...Map.groupBy(solution.routes, ({ day }) => day).values()];
  const least = solution.min_vehicles > 0 && t("summary.least_vehicles", { n: solution.min_vehicles });
  const banks = sites.filter(({ kind }) => kind === "bank");
  const used = t("summary.banks_used", { used: banks.filter((bank) => bank.used).length, n: banks.length });
  return [
    figure(t("total_cost"), number(solution.cost.total), quality(solution)),
    figure(t("served"), outOf(everybody.size - unserved.length - skipped.length, everybody.size), served),
    figure(
      t("vehicles"),
      number(Math.max(0, ...byDay.map(({ length }) => length))),
      byDay.length > 1 ? t("week.busiest") : least,
    ),
    figure(t("distance"), distance(driven, onEarth), solution.co2 == null ? used : `CO₂ ${number(solution.co2)}`),
  ];
}

/** The best plan for doubtful input is no success. */
function quality({ proven_optimal: proven, gap, warnings }) {
  if (warnings.length)
    return h("span", { class: "doubtful" }, t(proven ? "summary.optimal_if" : "summary.see_warnings"));
  if (proven) return t("summary.optimal");
  return gap != null && t("summary.gap", { gap: percent(gap) });
}

export const figure = (label, value, note) =>
  h("div", { class: "card" }, h("dt", {}, label), h("dd", {}, h("strong", {}, value), h("small", {}, note)));
