// A real redis-server on loopback, as durable as compose.yaml's, for the soak and the tests.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort } from "../standin/harness.js";

export interface RedisServer {
  readonly url: string;
  /** `kill -9`. */
  kill(): Promise<void>;
  /** Again after `kill`, on the same port and data. */
  start(): Promise<void>;
  close(): Promise<void>;
}

export async function startRedis(): Promise<RedisServer> {
  const port = await freePort();
  const dir = mkdtempSync(join(tmpdir(), "headerbot-redis-"));
  const settings = { bind: "127.0.0.1", port, dir, save: "", appendonly: "yes", appendfsync: "always" };
  const args = Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]);
  let child: ChildProcess | undefined;
  const killWithUs = (): void => void child?.kill("SIGKILL");
  process.once("exit", killWithUs);

  const start = (): Promise<void> =>
    new Promise((resolve, reject) => {
      let output = "";
      child = spawn("redis-server", args, { stdio: ["ignore", "pipe", "inherit"] });
      child.stdout?.on("data", (text) => (output += text).includes("Ready to accept connections") && resolve());
      child.on("error", reject).on("exit", () => {
        child = undefined;
        reject(new Error(`redis-server ended:\n${output}`));
      });
    });
  const kill = async (): Promise<void> => {
    if (child?.kill("SIGKILL")) await once(child, "exit");
  };
  await start();

  return {
    url: `redis://127.0.0.1:${port}`,
    kill,
    start,
    async close() {
      await kill();
      process.off("exit", killWithUs);
      rmSync(dir, { recursive: true, force: true });
    },
  };
}
