// All of an instance that no table gives: sites, hours, fleet, rates and search. The browser remembers it.

import { fill, h } from "../dom.js";
import { t } from "../language.js";
import { onDevice } from "../storage.js";
import { dayFields, rateFields, searchFields, siteFields, standInFields, vehicleFields } from "./catalogue.js";
import { control, controls, Entries, objectOf, textsOf } from "./entries.js";

export { RATES } from "./catalogue.js";

const MOST_TYPED = 30; // A longer list of an earlier plan is kept as it is.

export class Terms {
  #fields = { vehicles: vehicleFields(), banks: siteFields("banks"), dumps: siteFields("dumps") };
  #own = [...dayFields(), ...rateFields(), ...searchFields()];
  #names = { banks: h("datalist", { id: "bank-names" }), sites: h("datalist", { id: "site-names" }) };
  #fromTable = {};
  #lists = {};
  #earlier;
  #draft;
  #preview = null;

  /** `earlier` is the instance to start from, in place of what was typed last time. */
  constructor(earlier) {
    this.#earlier = earlier;
    this.#draft = earlier ? this.#draftOf(earlier) : this.#remembered();
    for (const [name, fields] of Object.entries(this.#fields)) {
      const tools = (prefix) => name === "banks" && this.#middleButton(prefix);
      this.#lists[name] = new Entries(name, fields, this.#draft[name] ?? [], () => this.#remember(), tools);
      this.#fromTable[name] = h("p", { class: "quiet" }, t(`given.${name}`));
    }
    const list = (name) => [this.#fromTable[name], this.#lists[name].element];
    const { values } = this.#draft;
    const times = [...standInFields(), ...dayFields()].map((field) => control(field, values));
    this.element = h(
      "fieldset",
      { class: "stack", oninput: (event) => this.#take(event.target) },
      step(t("terms.sites"), t("terms.sites_hint"), list("banks"), list("dumps")),
      step(t("terms.times"), t("terms.times_hint"), h("div", { class: "fields" }, times)),
      step(t("terms.fleet"), t("terms.fleet_hint"), list("vehicles"), Object.values(this.#names)),
      h(
        "div",
        { class: "halves" },
        step(t("terms.rates"), t("terms.rates_hint"), controls(rateFields(), values)),
        step(t("terms.search"), t("terms.search_hint"), controls(searchFields(), values, "", t("more.prices"))),
      ),
    );
    this.fit(null);
  }

  /** Puts away the lists that the tables give, and offers the names of their sites. */
  fit(preview) {
    this.#preview = preview;
    for (const [name, entries] of Object.entries(this.#lists)) {
      entries.inUse = Boolean(this.#draft[name]) && !this.#table(name);
      this.#fromTable[name].hidden = entries.inUse;
    }
    const named = (...lists) =>
      lists.flatMap((list) => [
        ...(preview?.places.find(({ name }) => name === list)?.names ?? []),
        ...(this.#lists[list].inUse ? this.#draft[list].map(({ id }) => id) : []),
      ]);
    const options = (names) => [...new Set(names.filter(Boolean))].map((value) => h("option", { value }));
    fill(this.#names.banks, options(named("banks")));
    fill(this.#names.sites, options(named("dumps", "banks")));
  }

  /** What stands in for the hours and the minutes at a stop that the lists do not give. */
  standIns(reader) {
    return { shift: reader.span("working_hours"), service_time: reader.number("stop_minutes") };
  }

  /** The instance without the tables' lists, from a FormReader of the form that holds this. */
  read(reader, { shift, service_time }) {
    const settings = objectOf(this.#own, reader, this.#earlier ?? {});
    for (const [name, entries] of Object.entries(this.#lists)) {
      if (entries.inUse) settings[name] = entries.read(reader).map((entry) => this.#located(entry));
    }
    for (const { name } of this.#preview?.tables ?? []) delete settings[name];
    for (const name of ["banks", "dumps"]) if (!settings[name]?.length) delete settings[name];
    const dumpsUnused = !this.#earlier?.dumps && !settings.vehicles?.some(({ unload_at }) => unload_at);
    const unload_at = dumpsUnused ? settings.dumps?.map(({ id }) => id).filter(Boolean) : undefined;
    settings.vehicles &&= settings.vehicles.map((vehicle) => ({ shift, unload_at, ...vehicle }));
    settings.residents &&= settings.residents.map((resident) => ({ service_time, ...resident }));
    return settings;
  }

  /** Without them a real day starts at midnight and its stops take no time, so these are asked for. */
  ask(reader, settings, { shift, service_time }) {
    const residents = this.#table("residents");
    if (!residents || this.#preview.coordinates !== "degrees") return;
    const allHave = (list, field) =>
      this.#table(list)?.given.includes(field) ??
      (settings[list]?.length > 0 && settings[list].every((one) => one[field]));
    if (!(settings.vehicles?.length || this.#table("vehicles"))) return;
    if (!shift && !allHave("banks", "hours") && !allHave("vehicles", "shift"))
      reader.refuse("working_hours", t("ask.hours"));
    if (service_time === undefined && !residents.columns.some(({ field }) => field === "service_time")) {
      reader.refuse("stop_minutes", t("ask.minutes"));
    }
  }

  #table(list) {
    return this.#preview?.tables.find(({ name }) => name === list);
  }

  #located(entry) {
    if (!Array.isArray(entry.location)) return entry;
    const [first, second] = entry.location;
    const onPlane = this.#preview?.coordinates === "plane";
    return { ...entry, location: onPlane ? { x: first, y: second } : { lat: first, lon: second } };
  }

  #middleButton(prefix) {
    const onclick = ({ target: { form } }) => {
      const points = this.#preview?.places.find(({ name }) => name === "residents").points ?? [];
      const input = form.elements[`${prefix}location`];
      if (!points.length) return input.focus();
      const scale = this.#preview.inMetres ? 1000 : 1;
      const middle = (axis) => points.map((point) => point[axis]).sort((a, b) => a - b)[points.length >> 1];
      input.value = [0, 1].map((axis) => Number((middle(axis) * scale).toFixed(5))).join(", ");
      input.dispatchEvent(new Event("input", { bubbles: true }));
    };
    return h("button", { type: "button", class: "link", onclick }, t("terms.middle"));
  }

  #remembered() {
    return { vehicles: [{ id: t("terms.cart") }], banks: [], dumps: [], values: {}, ...onDevice.get("terms") };
  }

  #draftOf(instance) {
    const typed = Object.entries(this.#fields).map(([name, fields]) => {
      const list = instance[name] ?? [];
      return [name, list.length > MOST_TYPED ? null : list.map((kept) => ({ ...textsOf(fields, kept), kept }))];
    });
    return { ...Object.fromEntries(typed), values: textsOf(this.#own, instance) };
  }

  #take({ name, value }) {
    if (name.includes("[")) return;
    this.#draft.values[name] = value;
    this.#remember();
  }

  #remember() {
    if (!this.#earlier) onDevice.set("terms", this.#draft);
    if (this.element) this.fit(this.#preview);
  }
}

export function step(title, hint, ...content) {
  const heading = h("div", {}, h("h2", {}, title), h("p", { class: "quiet" }, hint));
  return h("section", { class: "card step stack" }, heading, content);
}
