// A stand-in GitHub on loopback. README.md shows how to use it.
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { requestListener } from "./http/server.js";
import { GitHub, type GitHubOptions } from "./model/github.js";

export type { Files } from "./git/trees.js";
export { appEnv, freePort, HEADERBOT, type RunningApp, startApp } from "./harness.js";
export type { LoggedRequest } from "./http/request.js";
export type { CheckRun } from "./model/check-run.js";
export { currentPlace, type Review, type ReviewComment } from "./model/comments.js";
export type { GitHub } from "./model/github.js";
export type { Pull } from "./model/pull.js";
export type { Repository } from "./model/repository.js";

export async function startGitHub(options: GitHubOptions = {}): Promise<GitHub> {
  // An idle connection stays open, so that no request meets one that is just closing.
  const server = createServer({ keepAliveTimeout: 0 }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const folder = mkdtempSync(join(tmpdir(), "headerbot-standin-"));
  const github = new GitHub(`http://127.0.0.1:${(server.address() as AddressInfo).port}`, folder, options, async () => {
    server.close().closeAllConnections();
    await once(server, "close");
    rmSync(folder, { recursive: true, force: true });
  });
  server.on("request", requestListener(github));
  return github;
}
