// Who is asking, and whether they may.
import { verify } from "node:crypto";
import { type Actor, allows } from "../model/accounts.js";
import type { GitHub } from "../model/github.js";
import type { Repository } from "../model/repository.js";
import { type Call, found, Refusal } from "./request.js";

const MAX_JWT_SECONDS = 600;

export const credentialOf = (header: unknown): string => /^(?:bearer|token) (.+)$/i.exec(String(header))?.[1] ?? "";

export function requireApp({ github: { app }, request }: Call): void {
  const [header = "", claims = "", signature = ""] = credentialOf(request.headers.authorization).split(".");
  if (!verify("sha256", Buffer.from(`${header}.${claims}`), app.privateKey, Buffer.from(signature, "base64url"))) {
    throw new Refusal(401, "A JSON web token could not be decoded");
  }
  const { iss, iat, exp } = JSON.parse(Buffer.from(claims, "base64url").toString()) as Record<string, number | string>;
  const now = Date.now() / 1000;
  if (![`${app.id}`, app.clientId].includes(`${iss}`)) throw new Refusal(404, "Integration not found");
  if (!(Number(iat) <= now)) {
    throw new Refusal(
      401,
      "'Issued at' claim ('iat') must be an Integer representing the time that the assertion was issued",
    );
  }
  if (!(Number(exp) > now)) {
    throw new Refusal(
      401,
      "'Expiration time' claim ('exp') must be a numeric value representing the future time at which the assertion expires",
    );
  }
  if (Number(exp) > now + MAX_JWT_SECONDS)
    throw new Refusal(401, "'Expiration time' claim ('exp') is too far in the future");
}

export function requireActor({ github, request }: Call): Actor {
  if (!request.headers.authorization) throw new Refusal(401, "Requires authentication");
  const actor = github.tokens.get(credentialOf(request.headers.authorization));
  const uninstalled = actor?.installation && !github.installations.includes(actor.installation);
  if (!actor || actor.expires <= Date.now() || uninstalled) throw new Refusal(401, "Bad credentials");
  if (actor.installation?.suspended) throw new Refusal(403, "This installation has been suspended");
  return actor;
}

/** A private repository that is out of the token's reach does not exist. */
export function visibleRepository(github: GitHub, actor: Actor, fullName: string): Repository | undefined {
  const repository = github.findRepository(fullName);
  return repository && (!repository.private || actor.reaches(repository)) ? repository : undefined;
}

/** `needs` is a permission and its level, such as `checks:write`. */
export function permits(actor: Actor, repository: Repository, needs: string): boolean {
  const [name, level] = needs.split(":") as [string, string];
  if (level === "read" && !repository.private) return true;
  return actor.reaches(repository) && allows(actor.permissions, name, level);
}

export const notAccessible = (actor: Actor): string =>
  `Resource not accessible by ${actor.app ? "integration" : "personal access token"}`;

export function requireRepository({ github, params }: Call, actor: Actor, needs: string): Repository {
  const repository = found(visibleRepository(github, actor, `${params.owner}/${params.repo}`));
  if (permits(actor, repository, needs)) return repository;
  throw new Refusal(403, notAccessible(actor), undefined, { "x-accepted-github-permissions": needs.replace(":", "=") });
}
