// The dialog that starts a study of a job's instance.

import { ApiError, post } from "../api.js";
import { h, slot } from "../dom.js";
import { precise } from "../format.js";
import { t } from "../language.js";
import { whileBusy } from "../parts/action.js";
import { openDialog } from "../parts/dialog.js";
import { clearFaults, showFaults } from "../forms/faults.js";
import { FormReader, numberField, selectField, textField } from "../forms/fields.js";
import { RATES } from "../forms/terms.js";

const KINDS = ["sensitivity", "resident_mix", "own"];
const SCENARIO = "scenarios[0].";
const TIME_LIMIT = "instance.options.time_limit";

export function openStudyDialog(instance) {
  const own = h("fieldset", { class: "fields", hidden: true, disabled: true }, scenarioFields(instance));
  const about = h("p", { class: "quiet" }, t(`study.${KINDS[0]}_hint`));
  const kind = selectField(
    "preset",
    t("study.kind"),
    KINDS.map((name) => [name, t(`study.${name}`)]),
  );
  kind.addEventListener("change", ({ target }) => {
    own.hidden = own.disabled = target.value !== "own";
    about.textContent = t(`study.${target.value}_hint`);
  });
  const effort = h(
    "div",
    { class: "fields" },
    numberField("seeds", t("study.seeds"), { value: 3, required: true }),
    numberField(TIME_LIMIT, t("study.seconds"), { value: 5, required: true }),
  );
  const report = slot();

  function onConfirm(button, close) {
    async function start() {
      const study = await post("/v1/studies", read(new FormReader(button.form), instance));
      close();
      location.hash = `#/studies/${study.id}`;
    }
    clearFaults(button.form, report);
    whileBusy(button, start, (error) => showFaults(button.form, report, error));
  }

  openDialog({ title: t("study.new"), body: [kind, about, own, effort, report], confirm: t("study.start"), onConfirm });
}

/** An empty field keeps the value that it shows. */
function scenarioFields({ banks, vehicles = [], self_delivery: terms = {} }) {
  const varied = (path, label, now) =>
    numberField(SCENARIO + path, label, { placeholder: now == null ? t("no_limit") : precise(now) });
  return [
    textField(`${SCENARIO}name`, t("field.name"), { value: t("study.variant"), required: true }),
    textField(`${SCENARIO}close_banks`, t("study.close_banks"), { placeholder: t("study.ids") }),
    varied("bank_count", t("study.bank_count"), banks.length),
    RATES.map((name) =>
      varied(`self_delivery.${name}`, t(`field.${name}`), terms[name] ?? (name === RATES[0] ? null : 0)),
    ),
    vehicles.map(({ id, count = 1 }) => varied(`vehicle_counts.${id}`, t("study.count_of", { id }), count)),
  ];
}

function read(reader, instance) {
  const kind = reader.text("preset");
  const request = {
    instance: { ...instance, options: { ...instance.options, time_limit: reader.number(TIME_LIMIT) } },
    seeds: reader.number("seeds"),
    ...(kind === "own" ? { scenarios: [readScenario(reader, instance)] } : { preset: kind }),
  };
  if (reader.faults.length) throw new ApiError(422, "", reader.faults);
  return request;
}

function readScenario(reader, { vehicles = [] }) {
  const numbers = (group, names) =>
    Object.fromEntries(names.map((name) => [name, reader.number(`${SCENARIO}${group}.${name}`)]));
  return {
    name: reader.text(`${SCENARIO}name`),
    close_banks: reader.text(`${SCENARIO}close_banks`)?.split(/\s*,\s*/),
    bank_count: reader.number(`${SCENARIO}bank_count`),
    self_delivery: numbers("self_delivery", RATES),
    vehicle_counts: numbers(
      "vehicle_counts",
      vehicles.map(({ id }) => id),
    ),
  };
}
