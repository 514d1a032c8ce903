// The App's credentials: from the environment, or else from the file that set-up saved.
import { createPrivateKey, randomUUID } from "node:crypto";
import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { messageOf } from "../../sources/github/api.js";
import { enterpriseApi, type Environment, PUBLIC_API } from "./site.js";

export interface Credentials {
  readonly appId: number;
  /** PEM. */
  readonly privateKey: string;
  readonly webhookSecret: string;
  /** The REST API's root. */
  readonly baseUrl: string;
}

/** The message says what to change, and holds no secret. */
export class CredentialsError extends Error {}

const FORMAT_VERSION = 1;

const savedSchema = z.object({
  version: z.literal(FORMAT_VERSION),
  appId: z.number(),
  privateKey: z.string(),
  webhookSecret: z.string().min(1),
  baseUrl: z.url(),
});

export const credentialsPath = (dataDir: string): string => join(dataDir, "credentials.json");

/** Nothing when there are none at all. Credentials that are incomplete or damaged throw `CredentialsError`. */
export function loadCredentials(env: Environment, dataDir: string): Credentials | undefined {
  if (env.APP_ID || env.PRIVATE_KEY || env.PRIVATE_KEY_PATH) return fromEnvironment(env);
  const saved = readSaved(credentialsPath(dataDir));
  return (
    saved && {
      ...saved,
      webhookSecret: env.WEBHOOK_SECRET || saved.webhookSecret,
      baseUrl: enterpriseApi(env) ?? saved.baseUrl,
    }
  );
}

/** The file appears whole, for its owner alone, and never replaces another. */
export function saveCredentials(credentials: Credentials, dataDir: string): void {
  const path = credentialsPath(dataDir);
  const draft = `${path}.${randomUUID()}`;
  try {
    writeFileSync(draft, `${JSON.stringify({ version: FORMAT_VERSION, ...credentials }, null, 2)}\n`, {
      mode: 0o600,
      flush: true,
    });
    linkSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

function fromEnvironment(env: Environment): Credentials {
  const appId = Number(env.APP_ID);
  if (!env.APP_ID) throw new CredentialsError("A private key is set and APP_ID is not. Set it to the App's id.");
  if (!Number.isSafeInteger(appId) || appId <= 0) {
    throw new CredentialsError("APP_ID is not a number. Set it to the App ID on the App's settings page.");
  }
  const privateKey = keyFrom(env);
  if (!env.WEBHOOK_SECRET) {
    throw new CredentialsError(
      "WEBHOOK_SECRET is not set, so anyone could forge a webhook. Set it to the App's webhook secret.",
    );
  }
  return { appId, privateKey, webhookSecret: env.WEBHOOK_SECRET, baseUrl: enterpriseApi(env) ?? PUBLIC_API };
}

function keyFrom({ PRIVATE_KEY, PRIVATE_KEY_PATH }: Environment): string {
  if (PRIVATE_KEY) return checkedKey(PRIVATE_KEY, "PRIVATE_KEY");
  if (PRIVATE_KEY_PATH)
    return checkedKey(readText(PRIVATE_KEY_PATH, "PRIVATE_KEY_PATH"), `PRIVATE_KEY_PATH (${PRIVATE_KEY_PATH})`);
  throw new CredentialsError("APP_ID is set and the App's key is not. Set PRIVATE_KEY or PRIVATE_KEY_PATH.");
}

/** A variable often holds a key as base64, or with its line breaks escaped or turned into spaces. */
function checkedKey(text: string, origin: string): string {
  const [, begin, body = "", end] = /(-----BEGIN [A-Z ]+-----)([^-]+)(-----END [A-Z ]+-----)/.exec(pemOf(text)) ?? [];
  try {
    const key = createPrivateKey(`${begin}\n${body.replace(/\\[rn]|\s/g, "")}\n${end}\n`);
    if (key.asymmetricKeyType === "rsa") return key.export({ type: "pkcs8", format: "pem" }).toString();
  } catch {
    // OpenSSL's own message says less than the one below.
  }
  throw new CredentialsError(
    `${origin} holds no RSA private key. Use the whole .pem file from the App's settings page.`,
  );
}

const pemOf = (text: string): string => (text.includes("-----") ? text : Buffer.from(text, "base64").toString());

function readSaved(path: string): Credentials | undefined {
  if (!existsSync(path)) return undefined;
  const json = parseJson(readText(path, "The saved credentials"));
  const version = z.object({ version: z.number() }).safeParse(json).data?.version ?? FORMAT_VERSION;
  if (version > FORMAT_VERSION)
    throw new CredentialsError(`${path} has format ${version}, which needs a newer headerbot.`);
  const { data } = savedSchema.safeParse(json);
  if (!data) {
    throw new CredentialsError(`${path} is damaged. Restore it, or set APP_ID, PRIVATE_KEY and WEBHOOK_SECRET.`);
  }
  const { appId, privateKey, webhookSecret, baseUrl } = data;
  return { appId, privateKey: checkedKey(privateKey, path), webhookSecret, baseUrl };
}

function readText(path: string, what: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    // A key that was put where its path belongs must not reach the log.
    const why = pemOf(path).includes("-----") ? "it holds a key, which belongs in PRIVATE_KEY" : messageOf(error);
    throw new CredentialsError(`${what} cannot be read: ${why}`);
  }
}

/** The parser's message would quote the file. */
function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
