// The user's files, and what they have said about reading them. A table with the same headers is read the same next time.

import { ApiError } from "../api.js";
import { t } from "../language.js";
import { onDevice } from "../storage.js";

const MOST_REMEMBERED = 30;

const signature = ({ name, columns }) => JSON.stringify([name, ...columns.map(({ header }) => header)]);

export class Sources {
  files = {};
  /** The CSV files' `decimal` and `encoding`. */
  reading = {};
  /** A TableMapping, without its corrections. */
  mapping = {};
  /** For each list and id of a far-off place: its new location, "leave" or "keep". */
  verdicts = {};

  choose(name, file) {
    this.files[name] = file;
    [this.mapping, this.verdicts] = [{}, {}];
  }

  get any() {
    return Object.values(this.files).some(Boolean);
  }

  /** Takes up what was said of these tables before. False if that is nothing new. */
  recall(tables) {
    const remembered = new Map(onDevice.get("mappings"));
    const known = tables.filter((table) => !this.mapping[table.name] && remembered.has(signature(table)));
    for (const table of known) {
      const { coordinates, ...own } = remembered.get(signature(table));
      this.mapping[table.name] = own;
      if (table.name === "residents") this.mapping.coordinates = coordinates;
    }
    return known.length > 0;
  }

  remember(table) {
    const { columns, defaults } = this.mapping[table.name] ?? {};
    const others = (onDevice.get("mappings") ?? []).filter(([key]) => key !== signature(table));
    const latest = [signature(table), { columns, defaults, coordinates: this.mapping.coordinates }];
    onDevice.set("mappings", [...others, latest].slice(-MOST_REMEMBERED));
  }

  of(list) {
    return (this.mapping[list] ??= {});
  }

  judge({ name, id }, verdict) {
    (this.verdicts[name] ??= new Map()).set(id, verdict);
  }

  isJudged({ name, id }) {
    return Boolean(this.verdicts[name]?.has(id));
  }

  /** As the service and the command line take it. `defaults` are by list, and only `lists` are corrected. */
  wholeMapping(defaults = {}, lists = Object.keys(this.verdicts)) {
    const mapping = structuredClone(this.mapping);
    for (const [list, values] of Object.entries(defaults)) {
      mapping[list] = { ...mapping[list], defaults: { ...mapping[list]?.defaults, ...values } };
    }
    for (const list of lists.filter((name) => this.verdicts[name])) {
      const verdicts = [...this.verdicts[list]];
      const moved = Object.fromEntries(verdicts.filter(([, verdict]) => typeof verdict === "object"));
      const left_out = verdicts.filter(([, verdict]) => verdict === "leave").map(([id]) => id);
      mapping[list] = { ...mapping[list], moved, left_out };
    }
    return mapping;
  }

  /** A settings file takes the place of `settings`. */
  async formData(settings, mapping) {
    const data = new FormData();
    data.set("settings", JSON.stringify(settings));
    data.set("mapping", JSON.stringify(mapping));
    for (const [name, file] of Object.entries(this.files)) {
      if (file) data.set(name, await contentOf(file), file.name);
    }
    for (const [name, value] of Object.entries(this.reading)) data.set(name, value);
    return data;
  }
}

/** A browser refuses to read a file that was saved again after it was chosen. */
async function contentOf(file) {
  try {
    return new Blob([await file.arrayBuffer()]);
  } catch {
    throw new ApiError(422, t("start.file_changed", { name: file.name }));
  }
}
