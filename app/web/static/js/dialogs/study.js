// The dialog that starts a study of a job's instance.

import { post } from "../api.js";
import { h } from "../dom.js";
import { precise } from "../format.js";
import { numberField, selectField, textField } from "../forms/fields.js";
import { t } from "../language.js";
import { formDialog } from "./form.js";

const KINDS = ["sensitivity", "resident_mix", "co2", "own"];
const RATES = ["max_distance", "rate_per_distance", "rate_per_amount"];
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
  formDialog({
    title: t("study.new"),
    body: [kind, about, own, effort],
    confirm: t("study.start"),
    read: (reader) => read(reader, instance),
    send: async (request) => (location.hash = `#/studies/${(await post("/v1/studies", request)).id}`),
  });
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
  return {
    instance: { ...instance, options: { ...instance.options, time_limit: reader.number(TIME_LIMIT) } },
    seeds: reader.number("seeds"),
    ...(kind === "own" ? { scenarios: [readScenario(reader, instance)] } : { preset: kind }),
  };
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
