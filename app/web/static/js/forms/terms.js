// All of an instance but its two lists: the fleet, the rates and the search. The browser remembers it for next time.

import { fill, h } from "../dom.js";
import { t } from "../language.js";
import { service } from "../service.js";
import { onDevice } from "../storage.js";
import { numberField, selectField, textField } from "./fields.js";

const VEHICLE_TEXTS = ["id", "bank"];
const VEHICLE_NUMBERS = ["count", "capacity", "fixed_cost", "distance_cost", "max_duration", "max_trips"];
export const RATES = ["max_distance", "rate_per_distance", "rate_per_amount"];

/** What the service assumes for a field that is left empty. */
const defaults = () => ({
  bank: t("terms.every_bank"),
  count: 1,
  fixed_cost: 0,
  distance_cost: 1,
  max_duration: t("no_limit"),
  max_trips: 1,
  max_distance: t("no_limit"),
  rate_per_distance: 0,
  rate_per_amount: 0,
});

export class Terms {
  #draft = onDevice.get("terms") ?? { vehicles: [{ id: t("terms.cart") }], values: {} };
  #fleet = h("div", { class: "stack" });

  constructor() {
    const add = h(
      "button",
      { type: "button", class: "link", onclick: () => this.#addVehicle() },
      t("terms.add_vehicle"),
    );
    const rates = RATES.map((name) => this.#number(`self_delivery.${name}`, t(`field.${name}`), defaults()[name]));
    this.element = h(
      "fieldset",
      { class: "stack", oninput: (event) => this.#remember(event.target) },
      step(t("terms.fleet"), t("terms.fleet_hint"), this.#fleet, h("div", {}, add)),
      h(
        "div",
        { class: "halves" },
        step(t("terms.rates"), t("terms.rates_hint"), h("div", { class: "fields" }, rates)),
        step(t("terms.search"), t("terms.search_hint"), h("div", { class: "fields" }, this.#searchFields())),
      ),
    );
    this.#drawFleet();
  }

  /** The instance's fields, from a FormReader of the form that holds this. */
  read(reader) {
    const numbers = (prefix, names) => Object.fromEntries(names.map((name) => [name, reader.number(prefix + name)]));
    const texts = (prefix, names) => Object.fromEntries(names.map((name) => [name, reader.text(prefix + name)]));
    const vehicle = (prefix) => ({ ...texts(prefix, VEHICLE_TEXTS), ...numbers(prefix, VEHICLE_NUMBERS) });
    return {
      name: reader.text("name"),
      vehicles: this.#draft.vehicles.map((_, index) => vehicle(`vehicles[${index}].`)),
      self_delivery: numbers("self_delivery.", RATES),
      travel: { ...texts("travel.", ["metric"]), ...numbers("travel.", ["speed"]) },
      options: numbers("options.", ["time_limit"]),
    };
  }

  #number(name, label, placeholder) {
    return numberField(name, label, { placeholder, value: this.#draft.values[name] });
  }

  #searchFields() {
    const metrics = [
      ["", t("metric.straight")],
      ["manhattan", t("metric.manhattan")],
    ];
    if (service.roads) metrics.push(["road", t("metric.road")]);
    return [
      textField("name", t("field.name"), { placeholder: t("terms.file_name"), value: this.#draft.values.name }),
      selectField("travel.metric", t("field.metric"), metrics, this.#draft.values["travel.metric"]),
      this.#number("travel.speed", t("field.speed"), t("terms.usual_speed")),
      this.#number("options.time_limit", t("field.time_limit"), 10),
    ];
  }

  #drawFleet() {
    fill(
      this.#fleet,
      this.#draft.vehicles.map((vehicle, index) => this.#vehicleFields(vehicle, index)),
    );
  }

  #vehicleFields(vehicle, index) {
    const input = (make) => (name) =>
      make(`vehicles[${index}].${name}`, t(`field.${name}`), { value: vehicle[name], placeholder: defaults()[name] });
    const onclick = () => this.#removeVehicle(index);
    return h(
      "div",
      { class: "vehicle", role: "group", "aria-label": t("terms.vehicle", { number: index + 1 }) },
      h("div", { class: "fields" }, VEHICLE_TEXTS.map(input(textField)), VEHICLE_NUMBERS.map(input(numberField))),
      h("button", { type: "button", class: "link", onclick }, t("remove")),
    );
  }

  #addVehicle() {
    this.#draft.vehicles.push({});
    this.#drawFleet();
    this.#fleet.lastChild.querySelector("input").focus();
  }

  #removeVehicle(index) {
    this.#draft.vehicles.splice(index, 1);
    onDevice.set("terms", this.#draft);
    this.#drawFleet();
    this.#fleet.nextSibling.querySelector("button").focus();
  }

  #remember({ name, value }) {
    const [, index, field] = name.match(/^vehicles\[(\d+)\]\.(\w+)$/) ?? [];
    if (field) this.#draft.vehicles[index][field] = value;
    else this.#draft.values[name] = value;
    onDevice.set("terms", this.#draft);
  }
}

export function step(title, hint, ...content) {
  const heading = h("div", {}, h("h2", {}, title), h("p", { class: "quiet" }, hint));
  return h("section", { class: "card step stack" }, heading, content);
}
