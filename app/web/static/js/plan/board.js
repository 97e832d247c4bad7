// All that is shown of a plan, and the chosen day and route that its parts share.

import { fill, h } from "../dom.js";
import { number } from "../format.js";
import { t } from "../language.js";
import { planMap } from "../map/map.js";
import { Tabs } from "../parts/tabs.js";
import { costParts } from "./costs.js";
import { costCurve } from "./curve.js";
import { leftOutList, residentList, siteList } from "./listings.js";
import { joinPlan, routeAt } from "./plan.js";
import { summary } from "./summary.js";
import { Timeline } from "./timeline.js";
import { weekStrip } from "./week.js";

export class PlanBoard {
  /** While the plan is being edited: what the map and the lists ask for their controls. */
  editor = null;
  /** Functions from the plan to a further tab. */
  moreTabs = [];
  reports = [];
  day = null;
  /** For the editor's controls. */
  desk = h("div", { class: "contents" });
  timeline = new Timeline(this);
  map;
  plan;
  #week = h("div", { class: "week slot", role: "group", "aria-label": t("days") });
  #summary = h("dl", { class: "summary" });
  #curve = h("section", { class: "card stack" });
  #costs = h("section", { class: "card stack" });
  #tabs = new Tabs();
  #lists = [residentList(this), siteList(this), leftOutList(this, "unserved"), leftOutList(this, "skipped")];
  #selected = null;
  #instance;
  #solution;

  constructor(instance, signal) {
    this.map = planMap(instance, (index) => this.select(index, false), signal);
    const charts = h("div", { class: "charts" }, this.#curve, this.#costs);
    const side = h("div", { class: "side" }, this.desk, this.#summary, charts, this.#tabs.element);
    this.element = h("div", { class: "stack" }, this.#week, h("div", { class: "board" }, this.map.element, side));
  }

  /** Without arguments, the same plan again, on the present day and with the present reports. */
  show(instance = this.#instance, solution = this.#solution) {
    [this.#instance, this.#solution] = [instance, solution];
    this.plan = joinPlan(instance, solution, { day: this.day, reports: this.reports });
    if (!routeAt(this.plan, this.#selected)) this.#selected = null;
    this.element.classList.toggle("editing", Boolean(this.editor));
    fill(this.#week, this.plan.days.length > 0 && weekStrip(this.plan, (day) => this.#chooseDay(day)));
    fill(this.#summary, summary(this.plan));
    fill(this.#costs, h("h2", {}, t("cost_parts")), costParts(solution));
    this.redraw();
  }

  redraw(openTab) {
    this.map.show(this.plan, this.#selected, this.editor);
    this.showTabs(openTab);
  }

  showProgress(history, { elapsed }) {
    this.#curve.hidden = !elapsed;
    fill(this.#curve, h("h2", {}, t("curve")), costCurve(history, elapsed));
  }

  select(index, zoom) {
    if (index === this.#selected && !zoom) return;
    this.#selected = index;
    this.redraw(index === null ? undefined : 0);
    if (zoom && !this.editor) this.map.fit();
  }

  showTabs(open) {
    const { plan } = this;
    const [residents, sites, unserved, skipped] = this.#lists;
    const tab = (name, draw, label = name) => ({ label: t(label), count: number(plan[name].length), draw });
    const tabs = [
      tab("routes", () => this.timeline.show(plan, this.#selected)),
      tab("residents", () => residents(plan)),
      tab("sites", () => sites(plan), plan.solution.dumps ? "sites" : "banks"),
      { ...tab("unserved", () => unserved(plan)), alarming: plan.unserved.length > 0 },
      plan.solution.skipped && tab("skipped", () => skipped(plan)),
      ...(this.editor ? [] : this.moreTabs.map((make) => make(plan))),
    ];
    this.#tabs.show(tabs.filter(Boolean), open);
  }

  #chooseDay(day) {
    this.day = day;
    this.show();
  }
}
