// Labelled inputs. Each is named by its path in the request, which is how a fault finds its field.

import { h } from "../dom.js";
import { t } from "../language.js";

const DECIMAL = /^(\d+([.,]\d*)?|[.,]\d+)$/;
const MAYBE_THOUSANDS = /^[1-9]\d{0,2}[.,]\d{3}$/;

function field(label, control) {
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

const named = (name) => ({ name, id: `field-${name}` });

export function textField(name, label, attributes = {}) {
  return field(label, h("input", { ...named(name), autocomplete: "off", ...attributes }));
}

export const numberField = (name, label, attributes) => textField(name, label, { inputmode: "decimal", ...attributes });

/** `options` are `[value, text]`. */
export function selectField(name, label, options, chosen) {
  const items = options.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  return field(label, h("select", named(name), items));
}

/** Reads a form's values, and collects what is wrong with them in the shape of the API's faults. */
export class FormReader {
  faults = [];

  constructor(form) {
    this.form = form;
  }

  text(name) {
    return this.form.elements[name].value.trim() || undefined;
  }

  /** Takes a decimal point or comma. "50.000" means different things in the two languages, so it is refused. */
  number(name) {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!DECIMAL.test(text)) return this.refuse(name, t("fault.not_a_number"));
    if (MAYBE_THOUSANDS.test(text)) {
      return this.refuse(name, t("fault.ambiguous", { whole: text.replace(/\D/, ""), fraction: `${text}0` }));
    }
    return Number(text.replace(",", "."));
  }

  refuse(path, message) {
    this.faults.push({ path, message });
  }
}
