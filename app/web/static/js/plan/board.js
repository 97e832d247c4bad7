// All that is shown of a plan, and the selected route that its parts share.

import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { t } from "../language.js";
import { planMap } from "../map/map.js";
import { Tabs } from "../parts/tabs.js";
import { costParts } from "./costs.js";
import { costCurve } from "./curve.js";
import { bankList, residentList, unservedList } from "./listings.js";
import { joinPlan } from "./plan.js";
import { summary } from "./summary.js";
import { Timeline } from "./timeline.js";

export class PlanBoard {
  #summary = h("dl", { class: "summary" });
  #curve = h("section", { class: "card stack" });
  #costs = h("section", { class: "card stack" });
  #tabs = new Tabs();
  #timeline = new Timeline(
    (index) => this.#select(index, true),
    (place) => this.#map.visit(place),
  );
  #lists = [residentList, bankList, unservedList].map((list) => list((place) => this.#map.visit(place)));
  #selected = null;
  #instance;
  #map;
  #plan;
  #history;

  constructor(instance, signal) {
    this.#instance = instance;
    this.#map = planMap(instance, (index) => this.#select(index, false), signal);
    const charts = h("div", { class: "charts" }, this.#curve, this.#costs);
    this.element = h("div", { class: "board" }, this.#summary, this.#map.element, charts, this.#tabs.element);
  }

  show(solution, history) {
    [this.#plan, this.#history] = [joinPlan(this.#instance, solution), history];
    if (!this.#plan.routes[this.#selected]) this.#selected = null;
    fill(this.#summary, summary(this.#plan));
    fill(this.#costs, h("h2", {}, t("cost_parts")), costParts(solution));
    this.#map.show(this.#plan, this.#selected);
    this.#showTabs();
  }

  showProgress({ elapsed }) {
    fill(this.#curve, h("h2", {}, t("curve")), costCurve(this.#history, elapsed));
  }

  #select(index, zoom) {
    if (index === this.#selected && !zoom) return;
    this.#selected = index;
    this.#map.show(this.#plan, index);
    if (zoom) this.#map.fit();
    this.#showTabs(index === null ? undefined : 0);
  }

  #showTabs(open) {
    const plan = this.#plan;
    const [residents, banks, unserved] = this.#lists;
    const tab = (name, draw) => ({ label: t(name), count: number(plan[name].length), draw });
    const tabs = [
      tab("routes", () => this.#timeline.show(plan, this.#selected)),
      tab("residents", () => residents(plan)),
      tab("banks", () => banks(plan)),
      { ...tab("unserved", () => unserved(plan)), alarming: plan.unserved.length > 0 },
    ];
    this.#tabs.show(tabs, open);
  }
}
