// A study's cost against its CO2, one point for each scenario.

import { h, svg } from "../dom.js";
import { number, precise } from "../format.js";
import { t } from "../language.js";
import { roundLevels } from "../ticks.js";

/** Nothing unless a scenario prices CO2. Scenarios that come to the same plan share a point. */
export function tradeOff(rows, nameOf) {
  const measured = rows.filter((row) => row.co2 && row.operating_cost);
  if (!measured.length) return null;
  const points = [
    ...Map.groupBy(measured, (row) => `${number(row.co2.mean)} ${number(row.operating_cost.mean)}`).values(),
  ]
    .map((same) => ({ co2: same[0].co2.mean, cost: same[0].operating_cost.mean, names: same.map(nameOf).join(", ") }))
    .sort((one, other) => one.co2 - other.co2);
  const [across, up] = [points.map(({ co2 }) => co2), points.map(({ cost }) => cost)].map(roundLevels);
  const share = (value, levels) => (100 * (value - levels[0])) / (levels.at(-1) - levels[0]);
  const [x, y] = [(co2) => share(co2, across), (cost) => 100 - share(cost, up)];
  const dot = ({ co2, cost }, index) => h("b", { style: { left: `${x(co2)}%`, top: `${y(cost)}%` } }, index + 1);
  const key = ({ co2, cost, names }) => h("li", {}, `${names}: CO₂ ${number(co2)}, ${t("cost")} ${number(cost)}`);
  const lines = svg(
    "svg",
    { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
    svg("path", { class: "rule", d: up.map((cost) => `M0 ${y(cost)}H100`).join("") }),
    svg("path", { class: "line", d: `M${points.map(({ co2, cost }) => `${x(co2)} ${y(cost)}`).join("L")}` }),
  );
  return h(
    "section",
    { class: "card stack" },
    h("div", {}, h("h2", {}, t("study.trade_off")), h("p", { class: "quiet" }, t("study.trade_off_hint"))),
    h(
      "div",
      { class: "curve trade-off", "aria-hidden": true },
      h(
        "div",
        { class: "levels" },
        up.toReversed().map((cost) => h("span", {}, precise(cost))),
      ),
      h("div", { class: "dots" }, lines, points.map(dot)),
      h(
        "div",
        { class: "axis" },
        across.map((co2) => h("span", { style: { left: `${x(co2)}%` } }, precise(co2))),
      ),
    ),
    h("ol", {}, points.map(key)),
  );
}
