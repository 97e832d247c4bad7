// The first view: the example, or a plan from the user's own files.

import { get, post } from "../api.js";
import { h, slot } from "../dom.js";
import { uploadForm } from "../forms/upload.js";
import { t } from "../language.js";
import { action } from "../parts/action.js";
import { title } from "../parts/heading.js";
import { openNewJob } from "./job.js";

export function startView() {
  const trouble = slot();
  const solveExample = async () => openNewJob(await post("/v1/jobs", await get("/v1/example")));
  return h(
    "div",
    { class: "page narrow" },
    h(
      "section",
      { class: "welcome" },
      h("div", {}, title(t("start.title")), h("p", {}, t("start.lead"))),
      h(
        "div",
        { class: "example" },
        action(t("start.example"), solveExample, trouble, "button large"),
        h("small", {}, t("start.example_hint")),
      ),
    ),
    trouble,
    uploadForm(openNewJob),
  );
}
