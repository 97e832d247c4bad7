// The bar above every view.

import { h } from "../dom.js";
import { forgetKey, storedKey } from "../key.js";
import { LANGUAGES, language, setLanguage, t } from "../language.js";

export function masthead(redraw) {
  const here = location.hash.split("/")[1] ?? "";
  const link = (section, text) =>
    h("a", { href: `#/${section}`, "aria-current": section === here ? "page" : null, "data-key": text }, text);

  function forget() {
    forgetKey();
    location.hash = "#/";
  }

  function choose(code) {
    setLanguage(code);
    redraw();
  }

  const languages = Object.entries(LANGUAGES).map(([code, name]) =>
    h(
      "button",
      {
        lang: code,
        "aria-label": name,
        "aria-pressed": code === language,
        "data-key": code,
        onclick: () => choose(code),
      },
      code.toUpperCase(),
    ),
  );
  return [
    h("a", { class: "brand", href: "#/" }, h("img", { src: "/page/icon.svg", alt: "" }), "wastebank"),
    h("nav", {}, link("", t("new_plan")), link("jobs", t("jobs")), link("studies", t("studies"))),
    h(
      "div",
      { class: "tools" },
      storedKey() && h("button", { class: "link", onclick: forget }, t("key.forget")),
      h("a", { href: "/docs" }, "API"),
      h("div", { class: "switch", role: "group", "aria-label": t("language") }, languages),
    ),
  ];
}
