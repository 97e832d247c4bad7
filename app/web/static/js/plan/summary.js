// A plan's headline figures.

import { h } from "../dom.js";
import { distance, number, outOf, percent } from "../format.js";
import { t } from "../language.js";

export function summary({ solution, residents, banks, routes, unserved, onEarth }) {
  const driven = routes.reduce((sum, route) => sum + route.distance, 0);
  const served = unserved.length
    ? h("span", { class: "alarming" }, t("n.unserved", { n: unserved.length }))
    : t("n.drop_offs", { n: solution.self_deliveries.length });
  const fleet = solution.min_vehicles > 0 && t("summary.least_vehicles", { n: solution.min_vehicles });
  const used = t("summary.banks_used", { used: banks.filter((bank) => bank.used).length, n: banks.length });
  return [
    figure(t("total_cost"), number(solution.cost.total), quality(solution)),
    figure(t("served"), outOf(residents.length - unserved.length, residents.length), served),
    figure(t("vehicles"), number(routes.length), fleet),
    figure(t("distance"), distance(driven, onEarth), solution.co2 == null ? used : `CO₂ ${number(solution.co2)}`),
  ];
}

function quality({ proven_optimal: proven, gap }) {
  if (proven) return t("summary.optimal");
  return gap != null && t("summary.gap", { gap: percent(gap) });
}

const figure = (label, value, note) =>
  h("div", { class: "card" }, h("dt", {}, label), h("dd", {}, h("strong", {}, value), h("small", {}, note)));
