// GitHub's manifest flow, on a server of its own that lives only while there are no credentials.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { z } from "zod";
import { expectShape, messageOf } from "../../sources/github/api.js";
import { bind } from "../service/server.js";
import {
  type Credentials,
  CredentialsError,
  credentialsPath,
  loadCredentials,
  saveCredentials,
} from "./credentials.js";
import { type Manifest, readManifest } from "./manifest.js";
import { CALLBACK_PATH, donePage, noticePage, offerPage, PAGE_HEADERS } from "./pages.js";
import { enterpriseApi, type Environment, PUBLIC_API, siteOf, webhookPathOf } from "./site.js";
import { tokenClient } from "./token-client.js";

export interface SetupOptions {
  readonly env: Environment;
  readonly dataDir: string;
  readonly host: string;
  readonly port: number;
  /** Gets the page's address, to show to the operator. */
  readonly onListening: (url: string) => void;
  /** Ends set-up, which then rejects. */
  readonly signal?: AbortSignal;
}

interface Flow extends SetupOptions {
  readonly manifest: Manifest;
  readonly api: string;
  /** GitHub hands it back, which shows that the registration began on our page. */
  readonly state: string;
  /** Opens the page from another machine. It is only in the address that the operator is shown. */
  readonly key: string;
}

type Answer = readonly [status: number, html: string];

const conversionSchema = z.object({
  id: z.number(),
  name: z.string().catch("The App"),
  html_url: z
    .url({ protocol: /^https?$/ })
    .optional()
    .catch(undefined),
  pem: z.string(),
  webhook_secret: z.string().min(1),
});

/** Resolves once the credentials are saved and the port is free again. */
export async function runSetup(options: SetupOptions): Promise<Credentials> {
  const { env, dataDir, host, port, signal } = options;
  ensureWritable(dataDir);
  const secret = (): string => randomBytes(16).toString("hex");
  const flow = {
    ...options,
    manifest: readManifest(),
    api: enterpriseApi(env) ?? PUBLIC_API,
    state: secret(),
    key: secret(),
  };
  const server = createServer((request, response) => {
    void answer(flow, request).then(([status, html]) =>
      response.writeHead(status, { ...PAGE_HEADERS, connection: "close" }).end(html, () => {
        if (existsSync(credentialsPath(dataDir))) server.emit("registered");
      }),
    );
  });
  await bind(server, host, port);
  try {
    const shownHost = ["0.0.0.0", "::"].includes(host) ? "localhost" : host.includes(":") ? `[${host}]` : host;
    options.onListening(`http://${shownHost}:${(server.address() as AddressInfo).port}/?key=${flow.key}`);
    await once(server, "registered", { signal });
    return loadCredentials(env, dataDir)!;
  } finally {
    server.close().closeAllConnections();
    await once(server, "close");
  }
}

/** GitHub gives the key once, so a folder that cannot take it has to show before that. */
function ensureWritable(dataDir: string): void {
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    accessSync(dataDir, constants.W_OK);
  } catch (error) {
    throw new CredentialsError(
      `Set-up could not save the App's key: ${messageOf(error)}. Set HEADERBOT_DATA_DIR to a folder that can be written.`,
    );
  }
}

async function answer(flow: Flow, request: IncomingMessage): Promise<Answer> {
  const scheme = request.headers["x-forwarded-proto"] === "https" ? "https" : "http";
  const url = URL.parse(`${scheme}://${request.headers.host}${request.url}`);
  if (!url) return [400, noticePage("Bad request", "The address is malformed.")];
  if (url.pathname === "/healthz") return [200, "ok"];
  const savedAt = credentialsPath(flow.dataDir);
  // Another process on the same data folder may have been first.
  if (existsSync(savedAt)) return [404, noticePage("Not found", "headerbot is set up already.")];
  if (request.method === "GET" && url.pathname === CALLBACK_PATH) return finish(flow, url.searchParams);
  if (request.method !== "GET" || url.pathname !== "/") {
    return [
      503,
      noticePage("Not set up", "headerbot has no credentials yet. Its log gives the address of the set-up page."),
    ];
  }
  if (!isLocal(request, url) && !isSame(url.searchParams.get("key"), flow.key)) {
    return [403, noticePage("Key needed", "From another machine, add the ?key=… of the address in headerbot's log.")];
  }
  const { manifest, state, api, env } = flow;
  const places = { site: siteOf(api), origin: url.origin, webhookPath: webhookPathOf(env), savedAt };
  return [200, offerPage({ ...places, manifest, state, organisation: env.GH_ORG ?? "" })];
}

async function finish({ api, dataDir, state }: Flow, query: URLSearchParams): Promise<Answer> {
  const code = query.get("code");
  if (!code || !isSame(query.get("state"), state)) {
    return [
      403,
      noticePage(
        "Not our registration",
        "It did not begin on this set-up page, or headerbot has restarted since. Open the page again.",
      ),
    ];
  }
  try {
    const { data } = await tokenClient(api).rest.apps.createFromManifest({ code });
    const app = expectShape(conversionSchema, data, "the new App");
    saveCredentials({ appId: app.id, privateKey: app.pem, webhookSecret: app.webhook_secret, baseUrl: api }, dataDir);
    const installUrl = app.html_url ? `${app.html_url}/installations/new` : `${siteOf(api)}/settings/apps`;
    return [200, donePage(app.name, installUrl, credentialsPath(dataDir))];
  } catch (error) {
    const advice = "Reload to try again. If that fails too, delete the App on GitHub and open the set-up page again.";
    return [502, noticePage("The App's key was not saved", `${messageOf(error)}. ${advice}`)];
  }
}

/** From this machine, by one of its own names, and through no proxy that says so. */
function isLocal({ socket, headers }: IncomingMessage, url: URL): boolean {
  const isProxied = Object.keys(headers).some((name) => /^(forwarded|via|x-forwarded-.*|x-real-ip)$/.test(name));
  const isFromHere = /^((::ffff:)?127\.|::1$)/.test(socket.remoteAddress ?? "");
  return isFromHere && !isProxied && ["localhost", "127.0.0.1", "[::1]"].includes(url.hostname);
}

function isSame(given: string | null, secret: string): boolean {
  const bytes = Buffer.from(given ?? "");
  return bytes.length === secret.length && timingSafeEqual(bytes, Buffer.from(secret));
}
