// The best cost against time. Lines stretch with the card; labels are HTML, and keep their size.

import { h, svg } from "../dom.js";
import { number, precise, seconds } from "../format.js";
import { t } from "../language.js";
import { empty } from "../parts/notice.js";
import { multiples, roundLevels, roundStep } from "../ticks.js";

export function costCurve(points, elapsed) {
  if (!points.length) return empty("–");
  const [first, last] = [points[0], points.at(-1)];
  const end = 1.03 * Math.max(elapsed, last.elapsed, 0.01);
  const levels = roundLevels(points.map(({ cost }) => cost));
  const x = (time) => (100 * time) / end;
  const y = (cost) => (100 * (levels.at(-1) - cost)) / (levels.at(-1) - levels[0]);
  const steps = `M${x(first.elapsed)} ${y(first.cost)}${points.map((p) => `H${x(p.elapsed)}V${y(p.cost)}`).join("")}H100`;
  const times = multiples(0, end, roundStep(end / 5.2));
  const label = t("curve.label", { first: number(first.cost), last: number(last.cost) });
  return [
    h(
      "div",
      { class: "curve", role: "img", "aria-label": label },
      h(
        "div",
        { class: "levels" },
        levels.toReversed().map((cost) => h("span", {}, precise(cost))),
      ),
      svg(
        "svg",
        { viewBox: "0 0 100 100", preserveAspectRatio: "none" },
        svg("path", { class: "rule", d: levels.map((cost) => `M0 ${y(cost)}H100`).join("") }),
        svg("path", { class: "area", d: `${steps}V100H${x(first.elapsed)}Z` }),
        svg("path", { class: "line", d: steps }),
      ),
      h(
        "div",
        { class: "axis" },
        times.map((time) => h("span", { style: { left: `${x(time)}%` } }, seconds(time))),
      ),
    ),
    first.unserved !== last.unserved && h("small", {}, t("curve.rises")),
  ];
}
