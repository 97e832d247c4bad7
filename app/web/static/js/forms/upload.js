// The form that makes a job of files, a fleet and rates.

import { ApiError, post } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { joined } from "../format.js";
import { language, t } from "../language.js";
import { whileBusy } from "../parts/action.js";
import { notice, warningList } from "../parts/notice.js";
import { dropzone } from "./dropzone.js";
import { spanText } from "./entries.js";
import { farCard } from "./far.js";
import { clearFaults, showFaults } from "./faults.js";
import { FormReader, selectField } from "./fields.js";
import { PreviewStep } from "./preview.js";
import { Sources } from "./sources.js";
import { step, Terms } from "./terms.js";

const TABLES = ".csv,.tsv,.txt,.xlsx,.xls,.ods,.geojson,.json,.gz,.kml,.kmz";
const TEMPLATES = [
  "workbook.xlsx",
  ...["residents", "banks", "vehicles", "dumps"].map((list) => `${list}.xlsx`),
  "residents.csv",
  "banks.csv",
];

/** They outlast the view, so that another plan from the same tables needs no new upload. */
const lastSources = new Sources();

/** `earlier` is an old job's instance, whose lists stand until a file replaces them. */
export function uploadForm(onAccepted, signal, earlier = null) {
  return new Upload(onAccepted, signal, earlier).element;
}

class Upload {
  #report = slot();
  #tables = [];
  #earlier;
  #sources;
  #terms;
  #preview;

  constructor(onAccepted, signal, earlier) {
    this.#earlier = earlier;
    this.#sources = earlier ? new Sources() : lastSources;
    this.#terms = new Terms(earlier);
    this.#preview = new PreviewStep(
      this.#sources,
      () => this.#filesAlone(),
      (preview) => this.#fit(preview),
      signal,
    );
    const solve = h("button", { class: "button primary large" }, t("start.solve"));
    const check = h("button", { type: "button", class: "button large" }, t("start.check"));
    const onsubmit = (event) => {
      event.preventDefault();
      this.#send(solve, "/v1/jobs", onAccepted);
    };
    check.addEventListener("click", () => this.#send(check, "/v1/validate", (found) => this.#showChecked(found)));
    const steps = [this.#filesStep(), this.#preview.element, this.#terms.element];
    this.element = h(
      "form",
      { class: "stack", onsubmit },
      steps,
      h("div", { class: "row" }, solve, check),
      this.#report,
    );
    this.#filesChanged();
  }

  #filesChanged() {
    this.#terms.element.hidden = this.#terms.element.disabled = Boolean(this.#sources.files.settings);
    this.#preview.refresh();
  }

  #fit(preview) {
    this.#tables = preview?.tables.map(({ name }) => name) ?? [];
    this.#terms.fit(preview);
  }

  /** For the preview: the files, with the places of an earlier plan that they do not replace. */
  #filesAlone() {
    if (!this.#sources.any && !this.#earlier) return null;
    const kept = ["residents", "banks", "dumps"].filter((list) => this.#earlier?.[list] && !this.#sources.files[list]);
    const settings = Object.fromEntries(kept.map((list) => [list, this.#earlier[list]]));
    const { days, travel } = this.#earlier ?? {};
    const defaults = this.#defaults(this.#terms.standIns(new FormReader(this.element)));
    const lists = this.#sources.files.settings ? undefined : [...kept, ...this.#tables];
    return this.#sources.formData({ ...settings, days, travel }, this.#sources.wholeMapping(defaults, lists));
  }

  #defaults({ shift, service_time }) {
    return this.#sources.files.settings
      ? {}
      : { residents: { service_time }, vehicles: { shift: shift && spanText(shift) } };
  }

  #whole() {
    const { files } = this.#sources;
    if (files.settings) return this.#sources.formData({}, this.#sources.wholeMapping());
    const reader = new FormReader(this.element);
    const standIns = this.#terms.standIns(reader);
    const settings = this.#terms.read(reader, standIns);
    const hasBanks = files.banks || settings.banks || this.#tables.includes("banks");
    if (!files.residents && !settings.residents) throw new ApiError(422, t("start.need_files"));
    if (!hasBanks && this.#tables.length) throw new ApiError(422, t("start.need_banks"));
    if (!reader.faults.length) this.#terms.ask(reader, settings, standIns);
    if (reader.faults.length) throw new ApiError(422, "", reader.faults);
    const mapping = this.#sources.wholeMapping(this.#defaults(standIns));
    return this.#sources.formData({ name: files.residents?.name, ...settings }, mapping);
  }

  /** Stops at whatever is wrong, and at each far-off place that the user has not yet seen to. */
  #send(button, path, onAnswer) {
    clearFaults(this.element, this.#report);
    const work = async () => {
      await this.#preview.settled();
      const form = await this.#whole();
      const { faults, far } = await post("/v1/preview", form);
      if (faults.length) throw new ApiError(422, "", faults);
      const unseen = far.filter((place) => !this.#sources.isJudged(place));
      if (unseen.length) this.#showFar(unseen, () => this.#send(button, path, onAnswer));
      else onAnswer(await post(path, form));
    };
    whileBusy(button, work, (error) => showFaults(this.element, this.#report, error));
  }

  #showFar(places, goOn) {
    const judge = (verdicts) => {
      for (const [place, verdict] of verdicts) this.#sources.judge(place, verdict);
      this.#preview.refresh();
      goOn();
    };
    fill(this.#report, farCard(places, judge));
    this.#report.focus();
  }

  #showChecked({ residents, banks, vehicles, warnings }) {
    const counts = joined(
      t("n.residents", { n: residents }),
      t("n.banks", { n: banks }),
      t("n.vehicles", { n: vehicles }),
    );
    fill(this.#report, notice("success", t("start.checked", { counts })), warningList(warnings));
    this.#report.focus();
  }

  #filesStep() {
    const { files } = this.#sources;
    const zones = (...names) =>
      h(
        "div",
        { class: "dropzones" },
        names.map((name) => this.#zone(name)),
      );
    const templates = TEMPLATES.map((name) => h("a", { href: `/v1/templates/${name}?lang=${language}` }, name));
    const { name, residents } = this.#earlier ?? {};
    return step(
      t("start.files"),
      this.#earlier ? t("start.again_hint", { name: name ?? "", n: residents.length }) : t("start.files_hint"),
      zones("residents", "banks", "vehicles"),
      h("p", { class: "row quiet" }, t("start.templates"), templates),
      h(
        "details",
        { open: Boolean(files.dumps || files.settings) },
        h("summary", { class: "quiet" }, t("start.reading")),
        h("div", { class: "stack" }, zones("dumps", "settings"), this.#readingFields()),
      ),
    );
  }

  #zone(name) {
    return dropzone({
      name,
      label: t(`file.${name}`),
      hint: t(`file.${name}_hint`),
      accept: name === "settings" ? null : TABLES,
      file: this.#sources.files[name],
      onChange: (file) => {
        this.#sources.choose(name, file);
        clearFaults(this.element, this.#report);
        this.#filesChanged();
      },
    });
  }

  #readingFields() {
    const { reading } = this.#sources;
    const detect = ["", t("start.detect")];
    const encodings = ["utf-8", "utf-16", "windows-1252", "windows-1250", "windows-1251"].map((name) => [name, name]);
    const onchange = ({ target: { name, value } }) => {
      reading[name] = value;
      this.#preview.refresh();
    };
    return h(
      "div",
      { class: "fields", onchange },
      selectField("decimal", t("field.decimal"), [detect, ["point", "12.5"], ["comma", "12,5"]], reading.decimal),
      selectField("encoding", t("field.encoding"), [detect, ...encodings], reading.encoding),
    );
  }
}
