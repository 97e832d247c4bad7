// The editor's controls: what the edits cost and break, what to do with the picked residents, and how to finish.

import { discardDialog, moveDialog, replanDialog, residentDialog, timeDialog } from "../dialogs/editing.js";
import { fill, h, slot } from "../dom.js";
import { clock, joined, number, signed } from "../format.js";
import { t } from "../language.js";
import { action } from "../parts/action.js";
import { notice, refusal } from "../parts/notice.js";
import { routeName } from "../plan/plan.js";

const MOST_RULES = 100;
const TOOLS = ["stops", "pins", "add"];

const button = (key, onclick, { kind = "button", label = t(key), ...attributes } = {}) =>
  h("button", { type: "button", class: kind, "data-key": key, onclick, ...attributes }, label);

export class Desk {
  #verdict = h("div", { class: "verdict", role: "status" });
  #trouble = slot();
  #picked = h("div", { class: "row picked slot" });
  #tools = h("section", { class: "card tools-card stack" });
  #editor;
  #undo;
  #keep;

  constructor(editor) {
    this.#editor = editor;
    this.#undo = button("edit.undo", () => editor.canUndo && editor.undo(), { "aria-keyshortcuts": "Control+Z" });
    this.#keep = action(t("edit.keep"), () => editor.finish("revisions"), this.#trouble);
    const replan = button("edit.replan", () => replanDialog(editor), { kind: "button primary" });
    const discard = button("edit.discard", () => discardDialog(editor), { kind: "link" });
    const finishing = h("div", { class: "row" }, this.#undo, this.#keep, replan, discard);
    const bar = h("section", { class: "card desk", tabindex: -1, "aria-label": t("edit") });
    fill(bar, this.#verdict, this.#trouble, this.#picked, finishing);
    this.elements = [bar, this.#tools];
  }

  set busy(busy) {
    this.#verdict.classList.toggle("waiting", busy);
  }

  /** `error` is why the last step was not taken. */
  show(error) {
    const editor = this.#editor;
    this.#undo.setAttribute("aria-disabled", !editor.canUndo);
    this.#keep.disabled = !editor.verdict?.valid;
    fill(this.#trouble, error && refusal(error));
    fill(this.#verdict, editor.verdict ? verdict(editor) : !error && t("loading"));
    const hadFocus = this.#picked.contains(document.activeElement);
    fill(this.#picked, editor.picked.size > 0 && pickedTools(editor));
    if (hadFocus && !editor.picked.size) this.elements[0].focus();
    fill(this.#tools, tools(editor));
  }
}

function verdict({ verdict: { solution, violations, order }, job }) {
  const [cost, left] = [solution.cost.total - job.solution.cost.total, solution.unserved.length];
  const more = left - job.solution.unserved.length;
  const rule = ({ path, message }) => {
    const index = order[path.match(/^routes\[(\d+)\]/)?.[1]];
    return h("li", {}, index === undefined ? message : `${routeName({ index })}: ${message}`);
  };
  const rest = violations.length - MOST_RULES;
  return [
    h(
      "p",
      { class: "row" },
      h("strong", {}, `${t("cost")} ${number(solution.cost.total)}`),
      h("b", { class: "difference" }, signed(cost)),
      more > 0 && h("span", { class: "alarming" }, t("n.newly_unserved", { n: more })),
      !violations.length && h("span", { class: "collected" }, t("edit.valid")),
    ),
    violations.length > 0 &&
      notice(
        "error",
        h("b", {}, t("n.broken_rules", { n: violations.length })),
        h(
          "ul",
          { tabindex: 0 },
          violations.slice(0, MOST_RULES).map(rule),
          rest > 0 && h("li", {}, t("and_more", { n: rest })),
        ),
      ),
  ];
}

function pickedTools(editor) {
  const ids = [...editor.picked];
  const only = ids.length === 1 && editor.board.plan.everybody.get(ids[0]);
  const locked = ids.every((id) => editor.locked.has(id));
  const link = (key, onclick, label) => button(key, onclick, { kind: "link", label });
  return [
    h("b", {}, only ? only.name : t("n.picked", { n: ids.length })),
    link("edit.move", () => moveDialog(editor, ids)),
    link(
      "edit.lock",
      () => editor.take({ [locked ? "unlock" : "lock"]: ids }),
      t(locked ? "edit.unlock" : "edit.lock"),
    ),
    only && link("edit.details", () => residentDialog(editor, only)),
    link("edit.cancel", () => editor.take({ cancel: ids })),
    link("edit.unpick", () => editor.pick([])),
  ];
}

function tools(editor) {
  const { now, day, out_of_service: out, locked, cancel } = editor.edits;
  const mapped = editor.board.map.located && editor.job.instance.travel?.metric !== "matrix";
  const tool = (name) =>
    button(`tool.${name}`, () => editor.chooseTool(name), { kind: null, "aria-pressed": name === editor.tool });
  const done = joined(
    ...out.map(({ route }) => t("edit.out", { route: routeName({ index: route }) })),
    cancel.length && t("n.cancelled", { n: cancel.length }),
    locked.length && t("n.locked", { n: locked.length }),
  );
  const time = now == null ? t("edit.not_begun") : t("edit.now", { time: joined(day, clock(now)) });
  return [
    h(
      "div",
      { class: "row" },
      mapped && h("div", { class: "switch", role: "group", "aria-label": t("tool") }, TOOLS.map(tool)),
      button("edit.time", () => timeDialog(editor), { label: time }),
    ),
    h(
      "p",
      { class: "quiet" },
      t(`tool.${editor.tool}_hint`),
      editor.tool === "add" && [" ", button("edit.add", () => residentDialog(editor, {}), { kind: "link" })],
    ),
    done ? h("p", {}, done) : null,
  ];
}
