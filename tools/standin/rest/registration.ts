// The web pages on which a person registers an App from a manifest.
import { type Call, found, Refusal, type Reply } from "../http/request.js";
import { openRoute, type Route } from "../http/route.js";
import { generatePrivateKey, nextId, type Permissions, randomHex } from "../model/accounts.js";

interface Manifest {
  name?: string;
  url?: string;
  redirect_url?: string;
  hook_attributes?: { url?: string };
  default_permissions?: Permissions;
  default_events?: string[];
}

const MANIFEST_FIELDS = [
  ...["name", "url", "description", "hook_attributes", "redirect_url", "callback_urls", "setup_url", "public"],
  ...["default_events", "default_permissions", "request_oauth_on_install", "setup_on_update"],
];

export const registrationPages: Route[] = [
  openRoute("POST /settings/apps/new", confirmationPage),
  openRoute("POST /organizations/{org}/settings/apps/new", confirmationPage),
  openRoute("GET /apps/{slug}/installations/new", ({ github, params }) =>
    page(`<h1>Install ${found([github.app.slug].find((slug) => slug === params.slug))}</h1>`),
  ),
];

function confirmationPage({ github, body, params, url }: Call<URLSearchParams>): Reply {
  const manifest = JSON.parse(body.get("manifest") ?? "{}") as Manifest;
  const unknown = Object.keys(manifest).find((field) => !MANIFEST_FIELDS.includes(field));
  if (unknown) throw new Refusal(422, `Invalid GitHub App configuration: "${unknown}" is not a permitted key.`);
  const addresses = {
    url: manifest.url,
    redirect_url: manifest.redirect_url,
    hook_attributes: manifest.hook_attributes?.url,
  };
  for (const [field, address] of Object.entries(addresses)) {
    if (!URL.canParse(address ?? ""))
      throw new Refusal(422, `Invalid GitHub App configuration: "${field}" needs a URL.`);
  }
  const code = randomHex();
  const name = manifest.name ?? "app";
  github.registrations.set(code, {
    id: nextId(),
    name,
    slug: name.toLowerCase().replace(/[^a-z0-9]+/g, "-"),
    owner: params.org ?? "maintainer",
    privateKey: generatePrivateKey(),
    webhookSecret: randomHex(),
    webhookUrl: addresses.hook_attributes,
    permissions: manifest.default_permissions ?? {},
    events: manifest.default_events ?? [],
  });
  const back = new URL(manifest.redirect_url!);
  back.searchParams.set("code", code);
  if (url.searchParams.has("state")) back.searchParams.set("state", url.searchParams.get("state")!);
  return page(`<a href="${back.href.replaceAll("&", "&amp;")}">Create GitHub App</a>`);
}

const page = (html: string): Reply => ({
  headers: { "content-type": "text/html; charset=utf-8" },
  bytes: Buffer.from(`<!doctype html><title>Stand-in GitHub</title>${html}`),
});
