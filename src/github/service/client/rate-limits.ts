// Reads GitHub's rate limits from an answer, as its documentation of them says to.
import type { Answer } from "./exchange.js";

/** The least that GitHub asks for when it names no time. */
const UNNAMED_WAIT_MS = 60_000;
const MIN_WAIT_MS = 1000;
/** No limit of GitHub's counts over more than an hour. */
const MAX_WAIT_MS = 3_660_000;

export interface Limit {
  /** False when this request was served, and took the last of the quota. */
  readonly isRefused: boolean;
  readonly waitMs: number;
}

/** `strikes` counts the refusals in a row before this answer. */
export function findLimit({ response, text = "" }: Answer, isGraphql: boolean, strikes: number): Limit | undefined {
  const { status, headers } = response;
  const retryAfter = headers.get("retry-after");
  const isSpent = headers.get("x-ratelimit-remaining") === "0";
  const isRefused =
    status === 429 ||
    (status === 403 && (isSpent || retryAfter !== null || /rate limit|abuse detection/i.test(text))) ||
    (isGraphql && status === 200 && hasRateLimitError(text));
  if (!isRefused && !isSpent) return undefined;

  // Times are GitHub's, so they are compared with its clock.
  const now = Date.parse(headers.get("date") ?? "") || Date.now();
  const named = [
    retryAfter === null ? NaN : /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - now,
    isSpent ? Number(headers.get("x-ratelimit-reset") ?? NaN) * 1000 - now : NaN,
  ].find((ms) => !Number.isNaN(ms));
  const waitMs = named ?? UNNAMED_WAIT_MS * 2 ** strikes;
  return { isRefused, waitMs: Math.min(Math.max(waitMs, MIN_WAIT_MS), MAX_WAIT_MS) };
}

/** A file's text may hold the same words, so only the list of errors is searched. */
function hasRateLimitError(text: string): boolean {
  if (!text.includes('"errors"')) return false;
  const { errors } = JSON.parse(text) as { errors?: { type?: string; message?: string }[] };
  return errors?.some(({ type = "", message = "" }) => /rate.limit/i.test(`${type} ${message}`)) ?? false;
}
