// Numbers and times, as the chosen language writes them.

import { language, t } from "./language.js";

const DAY = 24 * 60;
const formats = new Map();

function format(value, options) {
  const key = language + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(language, options));
  return formats.get(key).format(value);
}

/** Units are the user's own, so the decimals follow the size. */
export function number(value) {
  const size = Math.abs(value);
  if (size < 0.1) return format(value, { maximumSignificantDigits: 2 });
  return format(value, { maximumFractionDigits: size < 10_000 ? 2 : 0 });
}

/** A difference. One that is only rounding error is 0. */
export const signed = (value) => (Math.abs(value) < 1e-6 ? "±0" : (value < 0 ? "−" : "+") + number(Math.abs(value)));

export const precise = (value) => format(value, { maximumSignificantDigits: 10 });

export const percent = (share) => format(share, { style: "percent", maximumFractionDigits: 1 });

export const change = (share) =>
  format(share, { style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1, signDisplay: "exceptZero" });

export const seconds = (value) => t("seconds", { value: format(value, { maximumFractionDigits: value < 1 ? 2 : 1 }) });

export const distance = (value, onEarth) => number(value) + (onEarth ? "\u00a0km" : "");

export const outOf = (value, limit) => (limit == null ? number(value) : `${number(value)} / ${number(limit)}`);

/** To the nearest minute. A time on the next day has "+1" after it. */
export function clock(minutes) {
  const whole = Math.round(minutes);
  const [days, within] = [Math.floor(whole / DAY), whole % DAY];
  const parts = [Math.floor(within / 60), within % 60].map((part) => String(part).padStart(2, "0"));
  return parts.join(language === "id" ? "." : ":") + (days ? `\u00a0+${days}` : "");
}

export const span = ([start, end]) => `${clock(start)}–${clock(end)}`;

export const moment = (iso) =>
  new Date(iso).toLocaleString(language, { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });

export const joined = (...parts) => parts.filter(Boolean).join(" · ");
