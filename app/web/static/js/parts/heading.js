// The top of a view, and for a job or a study its status, progress and buttons.

import { erase, post } from "../api.js";
import { fill, h, setText, slot } from "../dom.js";
import { t } from "../language.js";
import { action } from "./action.js";
import { openDialog } from "./dialog.js";

export const finished = ({ status }) => status !== "queued" && status !== "running";

export const statusBadge = (status) => h("span", { class: `badge ${status}` }, t(`status.${status}`));

export function title(text) {
  document.title = `${text} · wastebank`;
  return h("h1", { tabindex: -1 }, text);
}

export class RunHeading {
  /** For a button's failure. */
  trouble = slot();
  /** For buttons that need a result. */
  extras = h("div", { class: "contents" });
  #title = h("h1", { tabindex: -1 }, t("loading"));
  #status = h("span", { role: "status" });
  #facts = h("span", { class: "quiet" });
  #progress = h("progress", { "aria-label": t("progress"), hidden: true });
  #stop;
  #delete;

  /** `kind` is "jobs" or "studies". */
  constructor(kind, id) {
    this.#stop = action(t("stop"), () => post(`/v1/${kind}/${id}/cancel`), this.trouble, "button primary");
    this.#delete = action(t("delete"), () => this.#confirmDeletion(kind, id), this.trouble);
    this.#stop.hidden = this.#delete.hidden = true;
    this.element = h(
      "div",
      { class: "heading" },
      h("div", { class: "about" }, this.#title, h("p", {}, this.#status, this.#facts)),
      h("div", { class: "row" }, this.#stop, this.extras, this.#delete),
      this.#progress,
    );
  }

  show(run, facts, fraction) {
    const name = run.name ?? t("untitled");
    document.title = `${name} · wastebank`;
    setText(this.#title, name);
    setText(this.#facts, facts);
    if (this.#status.textContent !== t(`status.${run.status}`)) fill(this.#status, statusBadge(run.status));
    if (finished(run) && document.activeElement === this.#stop) this.#title.focus();
    this.#stop.hidden = this.#progress.hidden = finished(run);
    this.#delete.hidden = !finished(run);
    this.#progress.value = fraction ?? 0;
  }

  async #confirmDeletion(kind, id) {
    const body = h("p", {}, t(`delete.${kind}`, { name: this.#title.textContent }));
    if (!(await openDialog({ title: t("delete.title"), body, confirm: t("delete"), kind: "danger" }))) return;
    await erase(`/v1/${kind}/${id}`);
    location.hash = `#/${kind}`;
  }
}
