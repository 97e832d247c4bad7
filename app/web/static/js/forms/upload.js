// The form that makes a job of files, a fleet and rates.

import { ApiError, post } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { joined } from "../format.js";
import { t } from "../language.js";
import { whileBusy } from "../parts/action.js";
import { notice, warningList } from "../parts/notice.js";
import { dropzone } from "./dropzone.js";
import { clearFaults, showFaults } from "./faults.js";
import { FormReader, selectField } from "./fields.js";
import { step, Terms } from "./terms.js";

const TABLES = ".csv,.tsv,.txt,.xlsx";

/** They outlast the view, so that another plan from the same tables needs no new upload. */
const files = { residents: null, banks: null, settings: null };

export function uploadForm(onAccepted) {
  const terms = new Terms();
  const report = slot();
  const solve = h("button", { class: "button primary large" }, t("start.solve"));
  const check = h("button", { type: "button", class: "button large" }, t("start.check"));

  function fitTerms() {
    terms.element.hidden = terms.element.disabled = Boolean(files.settings);
  }

  function send(button, path, onAnswer) {
    clearFaults(form, report);
    const work = async () => onAnswer(await post(path, await formData(form, terms)));
    whileBusy(button, work, (error) => showFaults(form, report, error));
  }

  const form = h(
    "form",
    { class: "stack" },
    filesStep(fitTerms),
    terms.element,
    h("div", { class: "row" }, solve, check),
    report,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    send(solve, "/v1/jobs", onAccepted);
  });
  check.addEventListener("click", () => send(check, "/v1/validate", (found) => showChecked(report, found)));
  fitTerms();
  return form;
}

function filesStep(afterChange) {
  const zones = Object.keys(files).map((name) =>
    dropzone({
      name,
      label: t(`file.${name}`),
      hint: t(`file.${name}_hint`),
      accept: name === "settings" ? null : TABLES,
      file: files[name],
      onChange(file) {
        files[name] = file;
        afterChange();
      },
    }),
  );
  const templates = ["residents", "banks"].flatMap((list) =>
    ["xlsx", "csv"].map((type) => h("a", { href: `/v1/templates/${list}.${type}` }, `${list}.${type}`)),
  );
  return step(
    t("start.files"),
    t("start.files_hint"),
    h("div", { class: "dropzones" }, zones),
    h("p", { class: "row quiet" }, t("start.templates"), templates),
    h("details", {}, h("summary", { class: "quiet" }, t("start.reading")), readingFields()),
  );
}

function readingFields() {
  const detect = ["", t("start.detect")];
  const encodings = ["utf-8", "utf-16", "windows-1252", "windows-1250", "windows-1251"].map((name) => [name, name]);
  return h(
    "div",
    { class: "fields" },
    selectField("decimal", t("field.decimal"), [detect, ["point", "12.5"], ["comma", "12,5"]]),
    selectField("encoding", t("field.encoding"), [detect, ...encodings]),
  );
}

async function formData(form, terms) {
  if (!files.settings && !(files.residents && files.banks)) throw new ApiError(422, t("start.need_files"));
  const [data, reader] = [new FormData(), new FormReader(form)];
  for (const [name, file] of Object.entries(files)) {
    if (file) data.set(name, await contentOf(file), file.name);
  }
  for (const name of ["decimal", "encoding"]) data.set(name, reader.text(name) ?? "");
  if (!files.settings) {
    const settings = terms.read(reader);
    data.set("settings", JSON.stringify({ ...settings, name: settings.name ?? files.residents.name }));
  }
  if (reader.faults.length) throw new ApiError(422, "", reader.faults);
  return data;
}

/** A browser refuses to read a file that was saved again after it was chosen. */
async function contentOf(file) {
  try {
    return new Blob([await file.arrayBuffer()]);
  } catch {
    throw new ApiError(422, t("start.file_changed", { name: file.name }));
  }
}

function showChecked(report, { residents, banks, vehicles, warnings }) {
  const counts = joined(
    t("n.residents", { n: residents }),
    t("n.banks", { n: banks }),
    t("n.vehicles", { n: vehicles }),
  );
  fill(report, notice("success", t("start.checked", { counts })), warningList(warnings));
  report.focus();
}
