// The HTML of set-up.
import { createHash } from "node:crypto";
import type { Manifest } from "./manifest.js";

export const CALLBACK_PATH = "/setup/done";

export interface Offer {
  readonly manifest: Manifest;
  /** GitHub's web pages. */
  readonly site: string;
  /** This server, as the browser reaches it. */
  readonly origin: string;
  readonly webhookPath: string;
  readonly state: string;
  readonly organisation: string;
  readonly savedAt: string;
}

/** Carries what was typed into the form that GitHub gets. */
const SCRIPT = `
document.forms[0].addEventListener("submit", ({ target: form }) => {
  const field = (id) => document.getElementById(id);
  const manifest = JSON.parse(field("manifest").value);
  const address = field("address").value.trim().replace(/\\/+$/, "");
  const path = form.dataset.webhookPath;
  manifest.hook_attributes.url = address.endsWith(path) ? address : address + path;
  manifest.url = new URL(address).origin;
  field("manifest").value = JSON.stringify(manifest);
  const organisation = field("organisation").value.trim();
  const action = new URL(form.action);
  action.pathname = (organisation && "/organizations/" + encodeURIComponent(organisation)) + "/settings/apps/new";
  form.action = action;
});`;

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 38rem; margin: 3rem auto; padding: 0 1rem }
label { display: block; margin-top: 1.25rem; font-weight: 600 }
input { box-sizing: border-box; width: 100%; padding: .4rem; font: inherit }
small { display: block; opacity: .75 }
code { overflow-wrap: anywhere }
button { margin: 1.5rem 0; padding: .5rem 1rem; font: inherit; font-weight: 600 }`;

const hashOf = (source: string): string => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;

export const PAGE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy": `default-src 'none'; script-src ${hashOf(SCRIPT)}; style-src ${hashOf(STYLE)}; frame-ancestors 'none'`,
  "cache-control": "no-store",
  "referrer-policy": "no-referrer",
};

export function offerPage({ manifest, site, origin, webhookPath, state, organisation, savedAt }: Offer): string {
  const owner = organisation && `/organizations/${encodeURIComponent(organisation)}`;
  const addresses = {
    url: origin,
    hook_attributes: { url: origin + webhookPath },
    redirect_url: origin + CALLBACK_PATH,
  };
  const permissions = Object.entries(manifest.default_permissions).map(
    ([name, level]) => `<code>${escape(name)}: ${level}</code>`,
  );
  return page(
    "Set up headerbot",
    `<p>This registers a GitHub App of your own on <b>${escape(new URL(site).host)}</b>, with ${permissions.join(", ")}.</p>
<form method="post" data-webhook-path="${escape(webhookPath)}" action="${escape(`${site}${owner}/settings/apps/new?state=${state}`)}">
<input type="hidden" id="manifest" name="manifest" value="${escape(JSON.stringify({ ...manifest, ...addresses }))}">
<label for="address">Public address of this server</label>
<input type="url" id="address" required value="${escape(origin)}">
<small>GitHub sends webhooks there, so it has to reach it. github.com cannot reach localhost.</small>
<label for="organisation">Organisation</label>
<input id="organisation" value="${escape(organisation)}">
<small>The one that owns the repositories. Leave it empty for your own account.</small>
<button type="submit">Register the App</button>
</form>
<small>The App's key is saved in <code>${escape(savedAt)}</code>.
For GitHub Enterprise Server, start headerbot with <code>GHE_HOST</code> set to its host name.</small>
<script>${SCRIPT}</script>`,
  );
}

export const noticePage = (title: string, text: string): string => page(title, `<p>${escape(text)}</p>`);

export const donePage = (name: string, installUrl: string, savedAt: string): string =>
  page(
    `${name} is registered`,
    `<p>Its key is saved in <code>${escape(savedAt)}</code>. Keep that file: GitHub does not show the key again.</p>
<p><a href="${escape(installUrl)}">Install it on your repositories</a>, and open a pull request.</p>`,
  );

const page = (title: string, body: string): string =>
  `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escape(title)}</title><style>${STYLE}</style>
<h1>${escape(title)}</h1>
${body}
`;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const escape = (text: string): string => text.replace(/[&<>"]/g, (sign) => ENTITIES[sign]!);
