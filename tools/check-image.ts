// The second half of check-dockerfile.sh: runs the final stage's CMD and HEALTHCHECK, and has a pull request reviewed.
import assert from "node:assert/strict";
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { createRepositories, findFaults, play } from "./soak/workload.js";
import { appEnv, freePort, startGitHub } from "./standin/index.js";

const [cwd, command = "", healthCheck = "", ...variables] = process.argv.slice(2);
const github = await startGitHub();
const port = await freePort();
github.app.webhookUrl = `http://127.0.0.1:${port}/api/github/webhooks`;
const imageEnv = Object.fromEntries(variables.map((variable) => variable.split(/=(.*)/, 2) as [string, string]));
const env = { ...imageEnv, ...appEnv(github), HOST: "127.0.0.1", PORT: `${port}` };

function start(execForm: string, stdio: "inherit" | "ignore"): ChildProcess {
  const [program = "", ...args] = JSON.parse(execForm) as string[];
  return spawn(program, args, { cwd, env, stdio });
}
const isHealthy = async (): Promise<boolean> => (await once(start(healthCheck, "ignore"), "exit"))[0] === 0;

assert(!(await isHealthy()), "HEALTHCHECK passes with nothing running");
const app = start(command, "inherit");
try {
  for (let tries = 0; !(await isHealthy()); tries++) {
    assert(tries < 60 && app.exitCode === null, "HEALTHCHECK never passed");
    await sleep(1000);
  }
  const played = await play(github, createRepositories(github, 1), 3);
  await played.pull.waitForCheck();
  assert.deepEqual([played.isFaulty, findFaults(played)], [true, []]);
  app.kill("SIGTERM");
  assert.deepEqual(await once(app, "exit"), [0, null]);
  console.log("The image's files start, pass the health check, review a pull request and stop.");
} finally {
  app.kill("SIGKILL");
  await github.close();
}
