// The App, its installations, and who a token stands for.
import { generateKeyPairSync, randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { load } from "js-yaml";
import type { Repository } from "./repository.js";

export type Permissions = Record<string, "read" | "write" | undefined>;

export interface App {
  id: number;
  slug: string;
  name: string;
  owner: string;
  clientId: string;
  privateKey: string;
  webhookSecret: string;
  webhookUrl?: string;
  webhookContentType: string;
  permissions: Permissions;
  events: string[];
}

export interface Installation {
  readonly id: number;
  readonly account: string;
  /** What the owner has approved, which may be less than the App asks for. */
  permissions: Permissions;
  readonly repositories: Set<Repository>;
  suspended: boolean;
}

/** Who makes a request with a token. */
export interface Actor {
  /** As REST spells it: a bot's ends in `[bot]`. */
  readonly login: string;
  readonly permissions: Permissions;
  /** Absent for a person, who may not write check runs. */
  readonly app?: { readonly id: number; readonly slug: string };
  readonly installation?: Installation;
  readonly expires: number;
  reaches(repository: Repository): boolean;
}

export const allows = (permissions: Permissions, name: string, level: string): boolean =>
  permissions[name] === "write" || permissions[name] === level;

let lastId = 1000;

/** No two things share an id, so that passing the wrong one fails. */
export const nextId = (): number => ++lastId;

export const randomHex = (): string => randomBytes(24).toString("hex");

export const generatePrivateKey = (): string =>
  generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ type: "pkcs1", format: "pem" }).toString();

let sharedKey: string | undefined;

/** The App as app.yml would register it, so that a permission missing there fails the tests. */
export function registeredApp(): App {
  const manifest = load(readFileSync(new URL("../../../app.yml", import.meta.url), "utf8")) as {
    default_permissions: Permissions;
    default_events: string[];
  };
  return {
    id: nextId(),
    slug: "headerbot",
    name: "headerbot",
    owner: "maintainer",
    clientId: "Iv1.standin",
    privateKey: (sharedKey ??= generatePrivateKey()),
    webhookSecret: randomHex(),
    webhookContentType: "json",
    permissions: manifest.default_permissions,
    events: manifest.default_events,
  };
}
