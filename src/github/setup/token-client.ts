// A client for a plain token, or for none.
import { Octokit } from "@octokit/rest";

const API_VERSION = "2022-11-28";

export function tokenClient(baseUrl: string, token?: string): Octokit {
  // The caller reports failures, many of which are expected.
  const silent = (): void => undefined;
  const octokit = new Octokit({
    baseUrl,
    auth: token,
    log: { debug: silent, info: silent, warn: silent, error: silent },
  });
  octokit.hook.before("request", ({ headers }) => void (headers["x-github-api-version"] = API_VERSION));
  return octokit;
}
