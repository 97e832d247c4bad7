// Messages to the user.

import { h } from "../dom.js";
import { t } from "../language.js";

const MOST_LISTED = 100;

export function notice(kind, ...content) {
  return h("div", { class: `notice ${kind}`, role: kind === "error" ? "alert" : "status" }, content);
}

export function warningList(warnings) {
  const rest = warnings.length - MOST_LISTED;
  const items = [...warnings.slice(0, MOST_LISTED), ...(rest > 0 ? [t("and_more", { n: rest })] : [])];
  return (
    warnings.length > 0 &&
    h(
      "details",
      { class: "notice warning", open: warnings.length <= 3 },
      h("summary", {}, t("n.warnings", { n: warnings.length })),
      h(
        "ul",
        { lang: "en" },
        items.map((item) => h("li", {}, item)),
      ),
    )
  );
}

export const empty = (...content) => h("p", { class: "empty" }, content);
