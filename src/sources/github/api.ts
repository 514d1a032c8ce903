// What every request to GitHub needs: the repository's address, answers checked for their shape, and failures sorted.
import type { Octokit } from "@octokit/rest";
import { z } from "zod";
import type { Cache } from "../../store/cache.js";

/** What both Probot's client and @octokit/rest offer. */
export type GitHub = Pick<Octokit, "rest" | "request" | "graphql">;

/** A repository on GitHub, and the records that are kept of it. */
export interface Remote {
  readonly octokit: GitHub;
  readonly repo: { readonly owner: string; readonly repo: string };
  readonly cache: Cache;
  readonly signal?: AbortSignal;
}

const PAGE_SIZE = 100;

export const shaSchema = z.string().regex(/^[0-9a-f]{40}$/);

/** Octokit resolves a connection that was cut mid-body as a 200 with no data, which must never read as "nothing". */
export function expectShape<T>(schema: z.ZodType<T>, data: unknown, what: string): T {
  const result = schema.safeParse(data);
  if (!result.success) throw new Error(`GitHub's answer for ${what} was cut short or malformed`);
  return result.data;
}

/** For a request whose answer may be large. Octokit's JSON parser is many times slower, and fails on a long string. */
export const UNPARSED = { request: { parseSuccessResponseBody: false } };

/** `expectShape` for the body of an `UNPARSED` request. */
export async function readShape<T>(schema: z.ZodType<T>, body: unknown, what: string): Promise<T> {
  const data: unknown = await new Response(body as ReadableStream).json().catch(() => undefined);
  return expectShape(schema, data, what);
}

/** Octokit's own `paginate` takes a cut page for an empty one. */
export async function* eachPage<T>(
  schema: z.ZodType<T[]>,
  what: string,
  request: (page: { page: number; per_page: number }) => Promise<{ data: unknown; headers: { link?: string } }>,
): AsyncGenerator<T[]> {
  for (let page = 1; ; page++) {
    const { data, headers } = await request({ page, per_page: PAGE_SIZE });
    const items = expectShape(schema, data, what);
    yield items;
    const hasNext = headers.link ? headers.link.includes('rel="next"') : items.length >= PAGE_SIZE;
    if (!hasNext) return;
  }
}

export async function allPages<T>(...parameters: Parameters<typeof eachPage<T>>): Promise<T[]> {
  const items: T[] = [];
  for await (const page of eachPage(...parameters)) items.push(...page);
  return items;
}

const failureSchema = z.object({
  message: z.string(),
  status: z.number().optional(),
  response: z.object({ headers: z.record(z.string(), z.unknown()).optional() }).optional(),
  errors: z
    .array(z.object({ type: z.string().optional() }))
    .optional()
    .catch(undefined),
});

export const statusOf = (error: unknown): number | undefined => failureSchema.safeParse(error).data?.status;

/** The types of a GraphQL answer's errors, such as `FORBIDDEN`. */
export const errorTypesOf = (error: unknown): string[] =>
  failureSchema.safeParse(error).data?.errors?.map(({ type }) => type ?? "") ?? [];

const REFUSING_STATUSES = new Set([400, 403, 404, 405, 406, 410, 413, 422, 451]);
const REFUSING_TYPES = new Set(["FORBIDDEN", "NOT_FOUND", "UNPROCESSABLE", "STALE_DATA", "INSUFFICIENT_SCOPES"]);

/** GitHub understood the request and said no, so sending it again changes nothing. A rate limit is no refusal. */
export function isRefusal(error: unknown): boolean {
  const failure = failureSchema.safeParse(error).data;
  if (!failure || /rate limit|abuse detection|too quickly/i.test(failure.message)) return false;
  if (failure.status === undefined) return errorTypesOf(error).some((type) => REFUSING_TYPES.has(type));
  const headers = failure.response?.headers ?? {};
  const isLimited = headers["retry-after"] !== undefined || headers["x-ratelimit-remaining"] === "0";
  return REFUSING_STATUSES.has(failure.status) && !(failure.status === 403 && isLimited);
}

/** The answer, or `undefined` when GitHub refuses. Passing failures are thrown. */
export async function unlessRefused<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function chunks<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, i) => items.slice(i * size, (i + 1) * size));
}
