// Shows the view that the address names.

import { fill, h } from "./dom.js";
import { language, t } from "./language.js";
import { closeDialogs } from "./parts/dialog.js";
import { masthead } from "./parts/masthead.js";
import { notice } from "./parts/notice.js";
import { compareView } from "./views/compare.js";
import { jobView } from "./views/job.js";
import { jobsView, studiesView } from "./views/lists.js";
import { savingsView } from "./views/savings.js";
import { startView } from "./views/start.js";
import { studyView } from "./views/study.js";

const VIEWS = [
  [/^(?:#\/?)?$/, startView],
  [/^#\/jobs$/, jobsView],
  [/^#\/jobs\/([\w-]+)$/, jobView],
  [/^#\/jobs\/([\w-]+)\/savings$/, savingsView],
  [/^#\/again\/([\w-]+)$/, startView],
  [/^#\/compare\/([\w-]+)(?:\/([\w-]+))?$/, compareView],
  [/^#\/studies$/, studiesView],
  [/^#\/studies\/([\w-]+)$/, studyView],
];

const [header, main] = [document.querySelector("header"), document.querySelector("main")];
let leaving = new AbortController();

const unknownView = () => h("div", { class: "page" }, notice("error", t("error.no_page")));

const showMasthead = () => fill(header, masthead(show));

/** A view is a function of the ids in its address and a signal, which aborts when the user leaves it. */
function show() {
  leaving.abort();
  leaving = new AbortController();
  const [pattern, view] = VIEWS.find(([pattern]) => pattern.test(location.hash)) ?? [/.*/, unknownView];
  document.documentElement.lang = language;
  document.title = "wastebank";
  showMasthead();
  const [, id, other] = location.hash.match(pattern);
  fill(main, view({ id, other, signal: leaving.signal }));
}

window.addEventListener("hashchange", async () => {
  await closeDialogs();
  show();
  window.scrollTo(0, 0);
  main.querySelector("h1")?.focus();
});
window.addEventListener("keychange", showMasthead);
// A file dropped beside its place would otherwise replace the page.
for (const type of ["dragover", "drop"]) window.addEventListener(type, (event) => event.preventDefault());
show();
