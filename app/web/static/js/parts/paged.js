// A long list, a page at a time, so that the document stays small however large the city is.

import { fill, h } from "../dom.js";
import { t } from "../language.js";

export class Paged {
  element = h("div");
  #items = [];
  #page = 0;
  #draw;
  #size;

  /** `draw` makes the content for one page's items. */
  constructor(draw, size = 25) {
    this.#draw = draw;
    this.#size = size;
  }

  /** Stays on the same page, unless it is given the index of an item to turn to. */
  show(items, index = this.#page * this.#size) {
    this.#items = items;
    this.#page = Math.floor(Math.max(0, Math.min(index, items.length - 1)) / this.#size);
    const first = this.#page * this.#size;
    fill(
      this.element,
      this.#draw(items.slice(first, first + this.#size)),
      items.length > this.#size && this.#pager(first),
    );
    return this.element;
  }

  #pager(first) {
    const total = this.#items.length;
    const turn = (text, index) => {
      const possible = index >= 0 && index < total;
      const onclick = () => possible && this.show(this.#items, index);
      return h(
        "button",
        { type: "button", class: "button", "aria-disabled": !possible, "data-key": text, onclick },
        text,
      );
    };
    return h(
      "div",
      { class: "pager" },
      h("span", {}, t("page.range", { first: first + 1, last: Math.min(total, first + this.#size), total })),
      turn(t("page.previous"), first - this.#size),
      turn(t("page.next"), first + this.#size),
    );
  }
}
