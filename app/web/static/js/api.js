// Requests to the service. Every failure is an ApiError whose message is fit to show.

import { askForKey, storedKey } from "./key.js";
import { language, t } from "./language.js";
import { service } from "./service.js";

export class ApiError extends Error {
  /** `status` is 0 where there was no answer. `faults` are a 422's problems with the input. */
  constructor(status, message, faults = []) {
    super(message);
    Object.assign(this, { status, faults });
  }

  get temporary() {
    return [0, 502, 503, 504].includes(this.status);
  }
}

export const get = (path, signal) => request(path, { signal }, (response) => response.json());

export const getFile = (path) => request(path, {}, (response) => response.blob());

export const erase = (path) => request(path, { method: "DELETE" }, () => null);

export function post(path, body) {
  const asJson = body && !(body instanceof FormData);
  const content = asJson ? { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } } : { body };
  return request(path, { method: "POST", ...content }, (response) => response.json());
}

async function request(path, options, read) {
  if (service.key_required && !storedKey()) await needKey(false);
  for (;;) {
    const key = storedKey();
    const headers = { ...options.headers, "Accept-Language": language, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(path, { ...options, headers }).catch(noAnswer);
    if (response.ok) return Promise.resolve(read(response)).catch(noAnswer);
    if (response.status !== 401) throw await refusal(response);
    if (key === storedKey()) await needKey(Boolean(key));
  }
}

async function needKey(refused) {
  if (!(await askForKey({ refused }))) throw new ApiError(401, t("key.why"));
}

function noAnswer() {
  throw new ApiError(0, t("error.no_answer"));
}

async function refusal(response) {
  const problem = await response.json().catch(() => ({}));
  const message = response.status === 404 ? t("error.not_found") : problem.detail;
  return new ApiError(response.status, message ?? t("error.status", { status: response.status }), problem.errors);
}
