// The App, its installations and tokens, and its webhook.
import { found, link, paged, pageSize, Refusal, type Call, type Reply } from "../http/request.js";
import { appRoute, openRoute, type Route, tokenRoute } from "../http/route.js";
import { allows, type Installation, type Permissions, randomHex } from "../model/accounts.js";
import type { GitHub } from "../model/github.js";
import type { Repository } from "../model/repository.js";
import { appView, installationView, repositoryView, timestamp, userView } from "../model/views.js";
import type { Delivery } from "../model/webhooks.js";

interface TokenRequest {
  permissions?: Permissions;
  repositories?: string[];
  repository_ids?: number[];
}

const REDELIVERY_MS = 3 * 24 * 3_600_000;

export const appRoutes: Route[] = [
  appRoute("GET /app", ({ github }) => ({ json: appView(github) })),
  appRoute("GET /app/installations", (call) =>
    paged(call, call.github.installations, (installation) => installationView(call.github, installation)),
  ),
  appRoute("GET /app/installations/{installation_id}", (call) => ({
    json: installationView(call.github, installationOf(call)),
  })),
  appRoute("GET /repos/{owner}/{repo}/installation", ({ github, params }) => ({
    json: installationView(github, found(github.findRepository(`${params.owner}/${params.repo}`)?.installation)),
  })),
  appRoute("POST /app/installations/{installation_id}/access_tokens", createToken),
  tokenRoute("GET /installation/repositories", (call) => {
    if (!call.actor.installation) throw new Refusal(403, "You must authenticate with an installation access token");
    const repositories = call.github.repositories.filter((repository) => call.actor.reaches(repository));
    return paged(call, repositories, repositoryView, "repositories");
  }),
  tokenRoute("GET /user", ({ actor }) => {
    if (actor.app) throw new Refusal(403, "Resource not accessible by integration");
    return { json: userView(actor.login) };
  }),

  appRoute("GET /app/hook/config", ({ github }) => hookConfig(github)),
  appRoute<{ url?: string; secret?: string; content_type?: string }>("PATCH /app/hook/config", ({ github, body }) => {
    const { app } = github;
    app.webhookUrl = body.url ?? app.webhookUrl;
    app.webhookSecret = body.secret ?? app.webhookSecret;
    app.webhookContentType = body.content_type ?? app.webhookContentType;
    return hookConfig(github);
  }),
  appRoute("GET /app/hook/deliveries", listDeliveries),
  appRoute("GET /app/hook/deliveries/{delivery_id}", (call) => {
    const delivery = deliveryOf(call);
    return withLargeIds({ ...deliveryView(delivery), request: { headers: {}, payload: delivery.payload } });
  }),
  appRoute("POST /app/hook/deliveries/{delivery_id}/attempts", (call) => {
    const delivery = deliveryOf(call);
    if (Date.now() - delivery.deliveredAt.getTime() > REDELIVERY_MS) throw new Refusal(422, "The delivery is too old");
    void call.github.webhooks.send(delivery);
    return { status: 202, json: {} };
  }),

  openRoute("POST /app-manifests/{code}/conversions", ({ github, params }) => {
    const app = Object.assign(github.app, found(github.registrations.get(params.code!)));
    github.registrations.delete(params.code!);
    const secrets = { pem: app.privateKey, webhook_secret: app.webhookSecret, client_secret: randomHex() };
    return { status: 201, json: { ...appView(github), ...secrets } };
  }),
];

function createToken(call: Call<TokenRequest | undefined>): Reply {
  const { github, body = {} } = call;
  const installation = installationOf(call);
  if (installation.suspended) throw new Refusal(403, "This installation has been suspended");
  const permissions = { ...(body.permissions ?? installation.permissions) };
  if (Object.entries(permissions).some(([name, level]) => level && !allows(installation.permissions, name, level))) {
    throw new Refusal(422, "The permissions requested are not granted to this installation.");
  }
  const named = [...(body.repositories ?? []), ...(body.repository_ids ?? [])];
  const isNamed = ({ id, name }: Repository): boolean => named.includes(id) || named.includes(name);
  if ([...installation.repositories].filter(isNamed).length < named.length) {
    throw new Refusal(
      422,
      "There is at least one repository that does not exist or is not accessible to the parent installation.",
    );
  }
  const whole = github.installationActor(installation);
  const reaches = (repository: Repository): boolean =>
    whole.reaches(repository) && (named.length === 0 || isNamed(repository));
  const token = github.issueToken("ghs", { ...whole, permissions, reaches });
  return {
    status: 201,
    json: { token, expires_at: timestamp(new Date(whole.expires)), permissions, repository_selection: "selected" },
  };
}

function hookConfig({ app }: GitHub): Reply {
  const secret = app.webhookSecret ? "********" : undefined;
  return { json: { url: found(app.webhookUrl), content_type: app.webhookContentType, insecure_ssl: "0", secret } };
}

function listDeliveries({ github, url }: Call): Reply {
  const cursor = url.searchParams.get("cursor")?.replace("v1_", "");
  const status = url.searchParams.get("status");
  const older = github.webhooks.deliveries
    .filter((delivery) => !cursor || delivery.id < BigInt(cursor))
    .filter((delivery) => !status || (status === "success") === succeeded(delivery))
    .reverse();
  const shown = older.slice(0, pageSize(url));
  const more = older.length > shown.length;
  return withLargeIds(
    shown.map(deliveryView),
    more ? { link: link(url, "next", "cursor", `v1_${shown.at(-1)!.id}`) } : {},
  );
}

const succeeded = ({ status }: Delivery): boolean => status >= 200 && status < 400;

const deliveryView = (delivery: Delivery): object => ({
  id: `large:${delivery.id}`,
  guid: delivery.guid,
  delivered_at: timestamp(delivery.deliveredAt),
  redelivery: delivery.redelivery,
  duration: delivery.seconds,
  status: succeeded(delivery)
    ? "OK"
    : delivery.status
      ? `Invalid HTTP Response: ${delivery.status}`
      : "failed to connect to host",
  status_code: delivery.status,
  event: delivery.event,
  action: delivery.payload.action ?? null,
  installation_id: delivery.payload.installation?.id ?? null,
  repository_id: delivery.payload.repository?.id ?? null,
});

/** `JSON.stringify` cannot write a number that a double does not hold. */
const withLargeIds = (json: object, headers = {}): Reply => ({
  headers: { ...headers, "content-type": "application/json; charset=utf-8" },
  bytes: Buffer.from(JSON.stringify(json).replace(/"large:(\d+)"/g, "$1")),
});

const installationOf = ({ github, params }: Call): Installation =>
  found(github.installations.find(({ id }) => `${id}` === params.installation_id));

const deliveryOf = ({ github, params }: Call): Delivery =>
  found(github.webhooks.deliveries.find(({ id }) => `${id}` === params.delivery_id));
