// What a route is handed, and what it answers.
import type { Readable } from "node:stream";
import type { Actor } from "../model/accounts.js";
import type { GitHub } from "../model/github.js";
import type { Repository } from "../model/repository.js";

export interface LoggedRequest {
  /** OpenAPI's id, such as `pulls/create-review`; `graphql/` and the first root field; or `download` for a tarball. */
  readonly operation: string;
  readonly method: string;
  /** With the query, without `/api/v3`. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: unknown;
  /** Milliseconds, as `Date.now()` counts them. */
  readonly at: number;
  /** The installation's id. */
  readonly installation?: number;
  /** Absent until it is answered, and 0 when the connection was dropped. */
  status?: number;
  /** Why it was refused. */
  error?: string;
  /** The fault that was injected, or `rate-limited` for a request that came while a limit was in force. */
  fault?: string;
}

export interface Call<Body = unknown> {
  readonly github: GitHub;
  readonly request: LoggedRequest;
  readonly url: URL;
  readonly params: Readonly<Record<string, string>>;
  /** It has passed the operation's schema. */
  readonly body: Body;
}

export interface TokenCall<Body = unknown> extends Call<Body> {
  readonly actor: Actor;
}

export interface RepositoryCall<Body = unknown> extends TokenCall<Body> {
  readonly repository: Repository;
}

export interface Reply {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly json?: unknown;
  readonly bytes?: Buffer;
  readonly stream?: Readable;
}

/** GitHub says no. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: readonly unknown[],
    readonly headers?: Readonly<Record<string, string>>,
  ) {
    super(message);
  }
}

export function found<T>(value: T | undefined): T {
  if (value === undefined) throw new Refusal(404, "Not Found");
  return value;
}

export const unprocessable = (...errors: readonly unknown[]): Refusal =>
  new Refusal(422, "Unprocessable Entity", errors);

export const pageSize = (url: URL): number => Math.min(Number(url.searchParams.get("per_page")) || 30, 100);

export function link(url: URL, rel: string, parameter: string, value: string): string {
  const target = new URL(url);
  target.searchParams.set(parameter, value);
  return `<${target.href}>; rel="${rel}"`;
}

/** One page of a list. Some routes wrap it in an object, under `key`. */
export function paged<T>({ url }: Call, items: readonly T[], view: (item: T) => object, key?: string): Reply {
  const size = pageSize(url);
  const page = Number(url.searchParams.get("page")) || 1;
  const last = Math.ceil(items.length / size);
  const shown = items.slice((page - 1) * size, page * size).map(view);
  const links = [link(url, "next", "page", `${page + 1}`), link(url, "last", "page", `${last}`)];
  return {
    json: key ? { total_count: items.length, [key]: shown } : shown,
    headers: page < last ? { link: links.join(", ") } : {},
  };
}
