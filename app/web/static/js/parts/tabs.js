// Tabs that arrow keys move between. Only the open one is drawn.

import { fill, h, refocus } from "../dom.js";

export class Tabs {
  #list = h("div", { role: "tablist", onkeydown: (event) => this.#move(event) });
  #panel = h("div", { role: "tabpanel", id: "tab-panel" });
  #tabs = [];
  #open = 0;
  element = h("section", { class: "card tabs" }, this.#list, this.#panel);

  /** A tab is `{ label, count, alarming, draw }`. */
  show(tabs, open = this.#open) {
    if (open >= tabs.length) open = 0;
    [this.#tabs, this.#open] = [tabs, open];
    fill(
      this.#list,
      tabs.map((tab, index) => this.#button(tab, index)),
    );
    this.#panel.setAttribute("aria-labelledby", `tab-${open}`);
    const key = this.#panel.contains(document.activeElement) && document.activeElement.dataset.key;
    const content = tabs[open].draw();
    if (content !== this.#panel.firstChild) fill(this.#panel, content);
    refocus(this.#panel, key);
  }

  #button({ label, count, alarming }, index) {
    const selected = index === this.#open;
    const state = { id: `tab-${index}`, "data-key": index, "aria-selected": selected, tabindex: selected ? 0 : -1 };
    return h(
      "button",
      { role: "tab", "aria-controls": "tab-panel", ...state, onclick: () => this.show(this.#tabs, index) },
      label,
      " ",
      h("span", { class: alarming ? "count alarming" : "count" }, count),
    );
  }

  #move(event) {
    const count = this.#tabs.length;
    const target = { ArrowLeft: this.#open + count - 1, ArrowRight: this.#open + 1, Home: 0, End: count - 1 }[
      event.key
    ];
    if (target === undefined) return;
    event.preventDefault();
    this.show(this.#tabs, target % count);
    this.#list.children[target % count].focus();
  }
}
