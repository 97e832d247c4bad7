// Messages to the user.

import { h } from "../dom.js";
import { t } from "../language.js";

const MOST_LISTED = 100;
const MOST_OPEN = 8;

export function notice(kind, ...content) {
  return h("div", { class: `notice ${kind}`, role: kind === "error" ? "alert" : "status" }, content);
}

/** An ApiError, with the faults that it lists. */
export const refusal = ({ message, faults }) =>
  notice("error", message, faults.length > 0 && listed(faults.map((fault) => fault.message)));

/** `heading` is the key of a text that counts them. Warnings are open, unless they are many. */
export function remarkList(kind, heading, remarks) {
  const summary = h("summary", {}, t(heading, { n: remarks.length }));
  const open = kind === "warning" && remarks.length <= MOST_OPEN;
  return remarks.length > 0 && h("details", { class: `notice ${kind}`, open }, summary, listed(remarks));
}

export const warningList = (warnings) => remarkList("warning", "n.warnings", warnings);

function listed(texts) {
  const rest = texts.length - MOST_LISTED;
  const items = [...texts.slice(0, MOST_LISTED), ...(rest > 0 ? [t("and_more", { n: rest })] : [])];
  return h(
    "ul",
    {},
    items.map((item) => h("li", {}, item)),
  );
}

export const empty = (...content) => h("p", { class: "empty" }, content);
