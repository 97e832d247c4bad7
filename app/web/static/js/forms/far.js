// Places far from all the others. No plan is made until the user has said what to do with each.

import { h } from "../dom.js";
import { t } from "../language.js";

const MOST_LISTED = 20;

const coordinates = (location) => Object.values(location).join(", ");

/** `onVerdicts` is given pairs of a place and its new location, "leave" or "keep". */
export function farCard(places, onVerdicts) {
  if (!places.length) return null;
  const choice = (label, some, verdict, kind = "button") =>
    h(
      "button",
      { type: "button", class: kind, onclick: () => onVerdicts(some.map((place) => [place, verdict(place)])) },
      label,
    );
  const mend = (label, some) => choice(label, some, (place) => place.correction, "button primary");
  const item = (place) =>
    h(
      "li",
      {},
      h("p", {}, place.message, h("small", {}, t("far.now", { at: coordinates(place.location) }))),
      h(
        "div",
        { class: "row" },
        place.correction && mend(t("far.move", { at: coordinates(place.correction) }), [place]),
        choice(t("far.leave"), [place], () => "leave"),
        choice(t("far.keep"), [place], () => "keep"),
      ),
    );
  const mendable = places.filter((place) => place.correction);
  const all = h(
    "div",
    { class: "row" },
    mendable.length > 1 && mend(t("far.move_all", { n: mendable.length }), mendable),
    choice(t("far.leave_all"), places, () => "leave"),
    choice(t("far.keep_all"), places, () => "keep"),
  );
  return h(
    "section",
    { class: "notice warning far stack", role: "alert" },
    h("h3", {}, t("far.title", { n: places.length })),
    places.length > 1 && all,
    h("ul", { class: "stack" }, places.slice(0, MOST_LISTED).map(item)),
  );
}
