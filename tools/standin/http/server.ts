// From an HTTP request to a route and back: the log, the faults, the quota and the schema stand between.
import type { IncomingMessage, ServerResponse } from "node:http";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { graphqlOperation, graphqlRoute } from "../graphql/endpoint.js";
import type { GitHub } from "../model/github.js";
import { appRoutes } from "../rest/apps.js";
import { checkRoutes } from "../rest/checks.js";
import { contentRoutes, downloadRoute } from "../rest/contents.js";
import { gitRoutes } from "../rest/git.js";
import { registrationPages } from "../rest/registration.js";
import { pullRoutes } from "../rest/pulls.js";
import { repositoryRoutes } from "../rest/repositories.js";
import { reviewRoutes } from "../rest/reviews.js";
import { credentialOf } from "./auth.js";
import type { FaultKind } from "./faults.js";
import { loadOperations, type Operation, validateBody } from "./openapi.js";
import { Quotas } from "./quota.js";
import { type LoggedRequest, Refusal, type Reply } from "./request.js";
import { patternOf, type Route } from "./route.js";

interface Endpoint {
  readonly route: Route;
  readonly pattern: RegExp;
  readonly operation: Operation;
}

const REST = [appRoutes, checkRoutes, contentRoutes, gitRoutes, pullRoutes, repositoryRoutes, reviewRoutes].flat();
const OPERATIONS = loadOperations(REST.map(({ key }) => key));
const API_VERSIONS = ["2022-11-28", "2026-03-10"];

const endpoint = (route: Route, operation: Operation): Endpoint => ({
  route,
  operation,
  pattern: patternOf(route.key),
});
const fixedLength = ({ route }: Endpoint): number => route.key.replace(/\{\w+\}/g, "").length;

/** The most specific first, so that `commits/{ref}/check-runs` wins over `commits/{ref}`. */
const ENDPOINTS = [
  ...REST.map((route) => endpoint(route, OPERATIONS[route.key]!)),
  endpoint(graphqlRoute, { id: "graphql" }),
  endpoint(downloadRoute, { id: "download" }),
  ...registrationPages.map((route) => endpoint(route, { id: "page" })),
].sort((a, b) => fixedLength(b) - fixedLength(a));

export function requestListener(github: GitHub): (incoming: IncomingMessage, response: ServerResponse) => void {
  const quotas = new Quotas();
  return (incoming, response) => {
    // It only fails when the caller has hung up.
    serve(github, quotas, incoming, response).catch(() => response.destroy());
  };
}

async function serve(
  github: GitHub,
  quotas: Quotas,
  incoming: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { method = "GET", headers } = incoming;
  const url = new URL(incoming.url!, github.url);
  // Both layouts are served: github.com's, and Enterprise Server's `/api/v3` and `/api/graphql`.
  const path = url.pathname.replace(/^\/api(\/v3(?!\/graphql)|(?=\/graphql))/, "");
  const target = ENDPOINTS.find(({ pattern }) => pattern.test(`${method} ${path}`));
  const rawParams = target?.pattern.exec(`${method} ${path}`)?.groups ?? {};
  const params = Object.fromEntries(
    Object.entries(rawParams).map(([name, value]) => [name, decodeURIComponent(value)]),
  );
  const id = target?.operation.id ?? "unknown";
  const body = parseBody((await buffer(incoming)).toString(), id);
  const actor = github.tokens.get(credentialOf(headers.authorization));
  const request: LoggedRequest = {
    operation: id === "graphql" ? graphqlOperation(body) : id,
    ...{ method, path: path + url.search, headers, body, at: Date.now() },
    installation: actor?.installation?.id ?? github.downloads.get(params.download ?? "")?.request.installation,
  };
  github.requests.push(request);
  github.changed();

  let fault: FaultKind | undefined;
  let quota: Record<string, string> | undefined;
  let reply: Reply;
  try {
    await github.faults.pass(request, "before");
    fault = github.faults.draw(request);
    if (fault === "502-before" || fault === "drop") throw new Refusal(502, "Server Error");
    if (!target) throw new Refusal(404, "Not Found");
    const version = headers["x-github-api-version"]?.toString();
    if (version && !API_VERSIONS.includes(version)) throw new Refusal(400, `API version ${version} is not supported.`);
    quota = actor && quotas.spend(actor, id === "graphql" ? "graphql" : "core", github.limits.requestsPerHour);
    const work = target.route.admit({ github, request, url, params, body });
    if (body instanceof SyntaxError) throw new Refusal(400, "Problems parsing JSON");
    validateBody(target.operation, body);
    reply = github.faults.withoutOmitted(request, await work());
  } catch (error) {
    reply = refusalReply(error, request);
  }
  github.changed();
  await github.faults.pass(request, "after");
  if (fault === "502-after") {
    reply.stream?.destroy();
    reply = refusalReply(new Refusal(502, "Server Error"), request);
  }
  request.status = fault === "drop" ? 0 : (reply.status ?? 200);
  github.changed();
  if (fault === "drop") response.destroy();
  else await send(response, { ...reply, headers: { ...quota, ...reply.headers } }, fault === "cut");
}

function parseBody(text: string, operation: string): unknown {
  if (operation === "page") return new URLSearchParams(text);
  try {
    return text === "" ? undefined : JSON.parse(text);
  } catch (error) {
    return error;
  }
}

function refusalReply(error: unknown, request: LoggedRequest): Reply {
  const refusal = error instanceof Refusal ? error : new Refusal(500, `The stand-in failed: ${(error as Error).stack}`);
  const { status, message, errors, headers } = refusal;
  request.error = errors ? `${message}: ${JSON.stringify(errors)}` : message;
  if (request.operation.startsWith("graphql") && headers?.["x-ratelimit-remaining"] === "0") {
    return { headers, json: { errors: [{ type: "RATE_LIMITED", message }] } };
  }
  return { status, headers, json: { message, errors, status: `${status}` } };
}

async function send(response: ServerResponse, reply: Reply, cut: boolean): Promise<void> {
  const type = reply.json === undefined ? {} : { "content-type": "application/json; charset=utf-8" };
  const headers = { ...type, ...reply.headers };
  if (reply.stream && !cut) return pipeline(reply.stream, response.writeHead(reply.status ?? 200, headers));
  const bytes = reply.stream
    ? await buffer(reply.stream)
    : (reply.bytes ?? Buffer.from(JSON.stringify(reply.json) ?? ""));
  response.writeHead(reply.status ?? 200, { ...headers, "content-length": bytes.length });
  if (cut) response.write(bytes.subarray(0, bytes.length >> 1), () => response.destroy());
  else response.end(bytes);
}
