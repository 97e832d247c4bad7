// Tables. A column is `[heading, cell of a row, class]`; the class "number" aligns it to the right.

import { h } from "../dom.js";

export function table(label, columns, rows, attributesOf = () => ({})) {
  const headings = columns.map(([heading, , kind]) => h("th", { scope: "col", class: kind }, heading));
  const line = (row) =>
    h(
      "tr",
      attributesOf(row),
      columns.map(([, cell, kind]) => h("td", { class: kind }, cell(row))),
    );
  return h(
    "div",
    { class: "scroller", tabindex: 0, role: "group", "aria-label": label },
    h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows.map(line))),
  );
}

/** A cell's value with a quieter line below it. */
export const withNote = (value, note) => [value, note ? h("small", {}, note) : null];
