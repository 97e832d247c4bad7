// The form's fields. A placeholder shows what the service assumes for one that is left empty, or how to write it.

import { t } from "../language.js";
import { service } from "../service.js";

export const RATES = ["max_distance", "rate_per_distance", "rate_per_amount"];

const field = (path, kind, word, placeholder, rest) => ({
  path,
  kind,
  label: t(`field.${word}`),
  placeholder,
  ...rest,
});
const rarely = (...fields) => fields.filter(Boolean).map((one) => ({ ...one, more: true }));
const like = (example) => t("form.such_as", { example });

export function vehicleFields() {
  const profiles = ["truck", "motorcycle", "cart", "foot"].map((name) => [name, t(`profile.${name}`)]);
  return [
    field("id", "text", "id"),
    field("capacity", "number", "capacity"),
    field("bank", "text", "bank", t("terms.every_bank"), { list: "bank-names" }),
    field("count", "number", "count", 1),
    field("fixed_cost", "number", "fixed_cost", 0),
    field("distance_cost", "number", "distance_cost", 1),
    ...rarely(
      field("shift", "span", "shift", t("terms.working_hours")),
      field("max_duration", "number", "max_duration", t("no_limit")),
      field("driver_break.window", "span", "break_window", like("11:00-13:00")),
      field("driver_break.duration", "number", "break_duration"),
      field("driver_break.max_work", "number", "max_work", t("no_limit")),
      field("max_trips", "number", "max_trips", 1),
      field("unload_at", "names", "unload_at", t("terms.own_bank"), { list: "site-names" }),
      field("days", "names", "vehicle_days", t("terms.all_days")),
      field("max_stops", "number", "max_stops", t("no_limit")),
      field("max_distance", "number", "max_route_distance", t("no_limit")),
      field("overtime.after", "number", "overtime_after"),
      field("overtime.cost", "number", "overtime_cost"),
      field("co2_per_distance", "number", "co2"),
      field("metadata.driver", "text", "driver"),
      field("metadata.plate", "text", "plate"),
      service.roads && field("profile", "text", "profile", null, { options: [["", t("profile.car")], ...profiles] }),
    ),
  ];
}

export const siteFields = (list) => [
  field("id", "text", `${list}_name`),
  field("location", "pair", "location", like("-7.79, 110.37")),
  ...rarely(
    field("hours", "span", "hours", like("08:00-17:00")),
    field("capacity", "number", "site_capacity", t("no_limit")),
    field("unload_time", "number", "unload_time", 0),
    list === "dumps" && field("fee_per_amount", "number", "fee_per_amount", 0),
  ),
];

/** These two are no part of an instance: they stand in for what its lists do not say. */
export const standInFields = () => [
  field("working_hours", "span", "working_hours", like("07:00-15:00")),
  field("stop_minutes", "number", "stop_minutes", like("3")),
];

export const dayFields = () => [field("days", "names", "days", t("terms.one_day"))];

export const rateFields = () =>
  RATES.map((name) => field(`self_delivery.${name}`, "number", name, name === "max_distance" ? t("no_limit") : 0));

export function searchFields() {
  const metrics = [
    ["", t("metric.straight")],
    ["manhattan", t("metric.manhattan")],
  ];
  if (service.roads) metrics.push(["road", t("metric.road")]);
  return [
    field("name", "text", "name", t("terms.file_name")),
    field("travel.metric", "text", "metric", null, { options: metrics }),
    field("travel.speed", "number", "speed", t("terms.usual_speed")),
    field("options.time_limit", "number", "time_limit", 10),
    ...rarely(
      field("prices.co2", "number", "co2_price", 0),
      field("prices.longest_route", "number", "balance_price", 0),
    ),
  ];
}
