// Shows each problem with the input where it can be put right: by its field, or by its file, row and column.

import { fill, h } from "../dom.js";
import { joined } from "../format.js";
import { t } from "../language.js";
import { notice } from "../parts/notice.js";
import { Paged } from "../parts/paged.js";
import { table } from "../parts/table.js";

export function clearFaults(form, report) {
  fill(report);
  form.querySelectorAll(".fault").forEach((fault) => fault.remove());
  for (const input of form.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

/** Those that belong to no field go into `report`, which takes the focus if no field does. */
export function showFaults(form, report, { message, faults }) {
  const rest = faults.filter((fault) => !markField(form, fault));
  const summary = faults.length ? t("n.faults", { n: faults.length }) : message;
  fill(report, notice("error", summary), faultCards(rest));
  (form.querySelector("[aria-invalid]") ?? report).focus();
}

export const faultCards = (faults) => [...bySource(faults)].map(([source, group]) => faultCard(source, group));

function markField(form, { path, code, message, file }) {
  const input =
    form.elements.namedItem(path) ?? form.elements.namedItem(path.replace(/(\[\d+\]|\.(lat|lon|x|y))$/, ""));
  if (file || !input?.closest(".field") || input.matches(":disabled, [aria-invalid]")) return false;
  input.closest("details")?.setAttribute("open", "");
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", `fault-${path}`);
  input.after(h("small", { class: "fault", id: `fault-${path}` }, code === "missing" ? t("fault.missing") : message));
  return true;
}

function bySource(faults) {
  const groups = new Map();
  for (const fault of faults) {
    const source = joined(fault.file, fault.sheet);
    if (!groups.has(source)) groups.set(source, []);
    groups.get(source).push(fault);
  }
  return groups;
}

function faultCard(source, faults) {
  const inSheet = [
    [t("fault.row"), (fault) => fault.row, "number"],
    [t("fault.column"), (fault) => joined(fault.column, fault.header), "tight"],
  ];
  const place = source ? inSheet : [[t("fault.field"), (fault) => h("code", {}, fault.path)]];
  const columns = [...place, [t("fault.problem"), (fault) => fault.message, "wide"]];
  const name = source || t("fault.settings");
  const list = new Paged((page) => table(name, columns, page));
  const inOrder = faults.toSorted((one, other) => (one.row ?? 0) - (other.row ?? 0));
  return h("section", { class: "card faults" }, h("h2", {}, name), list.show(inOrder));
}
