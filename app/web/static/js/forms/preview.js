// Shows how the chosen files are read, and reads them again whenever the user says something about them.

import { ApiError, post } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { t } from "../language.js";
import { notice, remarkList, warningList } from "../parts/notice.js";
import { live, sheetChoice, tableCard } from "./columns.js";
import { Dots } from "./dots.js";
import { farCard } from "./far.js";
import { faultCards } from "./faults.js";
import { selectField } from "./fields.js";
import { step } from "./terms.js";

export class PreviewStep {
  #remarks = slot();
  #tables = h("div", { class: "stack" });
  #latest = Promise.resolve();
  #asked = 0;
  #sources;
  #request;
  #onPreview;
  #dots;

  /** `request` gives the form to send. `onPreview` is given each answer, or null where there is none. */
  constructor(sources, request, onPreview, signal) {
    [this.#sources, this.#request, this.#onPreview] = [sources, request, onPreview];
    this.#dots = new Dots(signal);
    this.element = step(t("preview.title"), t("preview.hint"), this.#remarks, this.#dots.element, this.#tables);
    this.element.hidden = true;
  }

  /** Waits until what is shown is the answer to all that the user has said. */
  async settled() {
    for (let latest; latest !== this.#latest;) await (latest = this.#latest);
  }

  refresh() {
    this.#latest = this.#load(++this.#asked);
  }

  async #load(turn) {
    this.element.classList.add("waiting");
    let [preview, failure] = [null, null];
    try {
      const ask = async () => {
        const form = await this.#request();
        return form && post("/v1/preview", form);
      };
      preview = await ask();
      if (turn === this.#asked && preview && this.#sources.recall(preview.tables)) preview = await ask();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      failure = error;
    }
    if (turn !== this.#asked) return;
    this.element.classList.remove("waiting");
    this.element.hidden = !preview && !failure;
    this.#onPreview(preview && { ...preview, inMetres: this.#sources.mapping.coordinates === "metres" });
    if (preview) return this.#show(preview);
    fill(this.#remarks, failure && [notice("error", failure.message), faultCards(failure.faults)]);
    fill(this.#tables);
    this.#dots.element.hidden = true;
  }

  #show(preview) {
    const sources = this.#sources;
    const faults = preview.faults.filter(({ file, path }) => file || path.startsWith("mapping"));
    const far = preview.far.filter((place) => !sources.isJudged(place));
    const judge = (verdicts) => {
      for (const [place, verdict] of verdicts) sources.judge(place, verdict);
      this.#remarks.focus();
      this.refresh();
    };
    fill(
      this.#remarks,
      farCard(far, judge),
      faultCards(faults),
      warningList(preview.tables.length ? preview.warnings : []),
    );
    this.#dots.show({ ...preview, far });
    const wasOpen = new Set([...this.#tables.querySelectorAll("details[open]")].map(({ dataset }) => dataset.list));
    const card = (table, index) => {
      const { name } = table;
      const open = wasOpen.has(name) || name === "residents" || faults.some(({ path }) => path.startsWith(name));
      const changed = () => {
        sources.remember(preview.tables[index]);
        this.refresh();
      };
      return tableCard(
        table,
        preview.sheets[name],
        sources.of(name),
        open || table.columns.some((c) => c.doubtful),
        changed,
      );
    };
    const unread = Object.entries(preview.sheets).filter(([list]) => !preview.tables.some(({ name }) => name === list));
    fill(
      this.#tables,
      unread.map(([list, sheets]) => sheetChoice(list, sheets, [], sources.of(list), () => this.refresh())),
      this.#coordinates(preview),
      preview.tables.map(card),
      remarkList("plain", "n.notes", preview.notes),
      preview.tables.length > 0 && h("p", {}, this.#saveButton()),
    );
  }

  /** Asked only where the tables leave room for doubt. */
  #coordinates({ tables, faults }) {
    const { mapping } = this.#sources;
    const hasPlane = tables.some(({ columns }) => columns.some(({ field }) => field === "x"));
    if (!hasPlane && !mapping.coordinates && !faults.some(({ code }) => code === "projected")) return null;
    const kinds = ["degrees", "metres", "plane"].map((kind) => [kind, t(`coordinates.${kind}`)]);
    const field = selectField(
      "coordinates",
      t("preview.coordinates"),
      [["", t("start.detect")], ...kinds],
      mapping.coordinates ?? "",
    );
    const onChange = ({ target: { value } }) => {
      mapping.coordinates = value || undefined;
      for (const table of tables) this.#sources.remember(table);
      this.refresh();
    };
    return h("div", { class: "fields" }, live(field, onChange));
  }

  #saveButton() {
    const onclick = async () => {
      const mapping = JSON.parse((await this.#request()).get("mapping"));
      const href = URL.createObjectURL(new Blob([JSON.stringify(mapping, null, 2)], { type: "application/json" }));
      h("a", { href, download: "mapping.json" }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    };
    return h("button", { type: "button", class: "link", onclick }, t("preview.save"));
  }
}
