// A client for a plain token, or for none.
import { Octokit } from "@octokit/rest";
import { API_VERSION } from "../service/client/transport.js";

const ignore = (): void => undefined;

/** The caller reports failures, many of which are expected. */
export const SILENT = { debug: ignore, info: ignore, warn: ignore, error: ignore };

export function pinVersion({ headers }: { headers: Record<string, unknown> }): void {
  headers["x-github-api-version"] = API_VERSION;
}

export function tokenClient(baseUrl: string, token?: string): Octokit {
  const octokit = new Octokit({ baseUrl, auth: token, log: SILENT });
  octokit.hook.before("request", pinVersion);
  return octokit;
}
