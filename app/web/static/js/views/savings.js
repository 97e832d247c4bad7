// What a job's plan saves against the routes that the city drives today.

import { ApiError, get, post } from "../api.js";
import { showSides } from "../compare/sides.js";
import { fill, h, slot } from "../dom.js";
import { dropzone } from "../forms/dropzone.js";
import { clearFaults, showFaults } from "../forms/faults.js";
import { language, t } from "../language.js";
import { title } from "../parts/heading.js";
import { empty, remarkList } from "../parts/notice.js";

export function savingsView({ id, signal }) {
  const path = `/v1/jobs/${id}`;
  const [report, remarks, body] = [slot(), slot(), slot()];
  let chosen;

  async function compare(file) {
    const data = new FormData();
    data.set("routes", file);
    const asked = [post(`${path}/savings`, data), get(`${path}/instance`, signal), get(`${path}/solution`, signal)];
    const [savings, instance, solution] = await Promise.all(asked);
    if (signal.aborted || file !== chosen) return;
    const broken = savings.present.violations.map(({ message }) => message);
    fill(remarks, remarkList("warning", "n.present_rules", broken), remarkList("plain", "n.notes", savings.notes));
    const sides = [
      { name: t("savings.present"), instance, solution: savings.present.solution },
      { name: h("a", { href: `#/jobs/${id}` }, t("savings.ours")), instance, solution },
    ];
    showSides(body, savings, sides, signal);
  }

  async function onChange(file) {
    chosen = file;
    clearFaults(form, report);
    fill(remarks);
    fill(body, file && empty(t("loading")));
    try {
      if (file) await compare(file);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      fill(body);
      showFaults(form, report, error);
    }
  }

  const template = (type) => h("a", { href: `/v1/templates/routes.${type}?lang=${language}` }, `routes.${type}`);
  const form = h(
    "form",
    { class: "card present" },
    h(
      "div",
      { class: "stack" },
      h("p", {}, t("savings.lead")),
      h("p", { class: "row quiet" }, t("start.templates"), template("xlsx"), template("csv")),
    ),
    dropzone({ name: "routes", label: t("savings.present"), hint: t("savings.hint"), onChange }),
  );
  return h("div", { class: "page" }, title(t("savings")), form, report, remarks, body);
}
