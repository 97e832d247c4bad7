// The first view: the example, or a plan from the user's own files or from an old job's lists.

import { ApiError, get, post } from "../api.js";
import { fill, h, slot } from "../dom.js";
import { uploadForm } from "../forms/upload.js";
import { t } from "../language.js";
import { action } from "../parts/action.js";
import { title } from "../parts/heading.js";
import { notice } from "../parts/notice.js";
import { openNewJob } from "./job.js";

/** `id` is that of the job to plan again, if any. */
export function startView({ id, signal }) {
  return h("div", { class: "page narrow" }, id ? again(id, signal) : [welcome(), uploadForm(openNewJob, signal)]);
}

function welcome() {
  const trouble = slot();
  const solveExample = async () => openNewJob(await post("/v1/jobs", await get("/v1/example")));
  const example = h(
    "div",
    { class: "example" },
    action(t("start.example"), solveExample, trouble, "button large"),
    h("small", {}, t("start.example_hint")),
  );
  const lead = h("div", {}, title(t("start.title")), h("p", {}, t("start.lead")));
  return [h("section", { class: "welcome" }, lead, example), trouble];
}

function again(id, signal) {
  const place = slot();
  get(`/v1/jobs/${id}/instance?afresh=true`, signal).then(
    ({ replan, ...instance }) => fill(place, uploadForm(openNewJob, signal, instance)),
    (error) => {
      if (!(error instanceof ApiError)) throw error;
      fill(place, notice("error", error.message));
    },
  );
  return [title(t("start.again")), place];
}
