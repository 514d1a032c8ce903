// Routes, by what they ask of the caller.
import { requireActor, requireApp, requireRepository } from "./auth.js";
import type { Call, Reply, RepositoryCall, TokenCall } from "./request.js";

export interface Route {
  /** The method and the path, as GitHub's OpenAPI description spells them. */
  readonly key: string;
  /** Refuses a caller who may not, and else gives the work. The body is validated between the two. */
  readonly admit: (call: Call) => () => Reply | Promise<Reply>;
}

type Handler<C> = (call: C) => Reply | Promise<Reply>;

export const openRoute = <Body>(key: string, handle: Handler<Call<Body>>): Route => ({
  key,
  admit: (call) => () => handle(call as Call<Body>),
});

export const appRoute = <Body>(key: string, handle: Handler<Call<Body>>): Route => ({
  key,
  admit(call) {
    requireApp(call);
    return () => handle(call as Call<Body>);
  },
});

export const tokenRoute = <Body>(key: string, handle: Handler<TokenCall<Body>>): Route => ({
  key,
  admit(call) {
    const actor = requireActor(call);
    return () => handle({ ...(call as Call<Body>), actor });
  },
});

/** The path goes on from `/repos/{owner}/{repo}`. */
export const repositoryRoute = <Body>(key: string, needs: string, handle: Handler<RepositoryCall<Body>>): Route => ({
  key: key.replace(/ \/?(.*)/, (_, rest: string) => ` /repos/{owner}/{repo}${rest && `/${rest}`}`),
  admit(call) {
    const actor = requireActor(call);
    const repository = requireRepository(call, actor, needs);
    return () => handle({ ...(call as Call<Body>), actor, repository });
  },
});

/** Matches a method and a path, such as `GET /app`. Refs and file paths may hold slashes. */
export const patternOf = (key: string): RegExp =>
  new RegExp(
    `^${key.replace(/\{(\w+)\}/g, (_, name: string) => `(?<${name}>${/^(ref|path|basehead|branch|tree_sha)$/.test(name) ? ".*" : "[^/]+"})`)}$`,
  );
