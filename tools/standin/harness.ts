// Runs the real `headerbot serve` against the stand-in, as a child process.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import type { GitHub } from "./model/github.js";

export const HEADERBOT = fileURLToPath(new URL("../../dist/headerbot.js", import.meta.url));

export interface AppOptions {
  /** On top of `appEnv`. `undefined` takes a variable away. */
  env?: NodeJS.ProcessEnv;
  /** After `serve`. */
  args?: readonly string[];
  /** Another process's folder to share, which is left in place. */
  dataDir?: string;
  /** False leaves the App's webhook address alone, for a process that only works. */
  receives?: boolean;
  /** What has to answer 200 before the process counts as started. False waits for nothing. */
  readyPath?: string | false;
  /** Another build of the command, such as an installed one. */
  command?: string;
}

const START_MS = 60_000;

/** The variables that make headerbot this stand-in's App. None of the caller's own settings gets through. */
export function appEnv(github: GitHub): NodeJS.ProcessEnv {
  const { PATH, HOME, TMPDIR, NODE_OPTIONS } = process.env;
  return {
    ...{ PATH, HOME, TMPDIR, NODE_OPTIONS },
    APP_ID: `${github.app.id}`,
    PRIVATE_KEY: github.app.privateKey,
    WEBHOOK_SECRET: github.app.webhookSecret,
    GHE_HOST: new URL(github.url).host,
    GHE_PROTOCOL: "http",
  };
}

export async function startApp(github: GitHub, options: AppOptions = {}): Promise<RunningApp> {
  const app = new RunningApp(github, await freePort(), options);
  if (options.receives ?? true) github.app.webhookUrl = `${app.url}/api/github/webhooks`;
  try {
    await app.start();
  } catch (error) {
    await app.close();
    throw error;
  }
  return app;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

export class RunningApp {
  readonly url: string;
  readonly dataDir: string;
  /** Standard output and error of every start. */
  log = "";
  /** The exit code of the latest start. */
  exited: Promise<number | null> = Promise.resolve(null);
  private child?: ChildProcess;

  constructor(
    private readonly github: GitHub,
    private readonly port: number,
    private readonly options: AppOptions,
  ) {
    this.url = `http://127.0.0.1:${port}`;
    this.dataDir = options.dataDir ?? mkdtempSync(join(tmpdir(), "headerbot-data-"));
  }

  /** Absent while it is not running. */
  get pid(): number | undefined {
    return this.child?.pid;
  }

  /** Starts it again after `kill` or `stop`, on the same port and data folder. */
  async start(): Promise<void> {
    if (this.child) throw new Error("The App is running already");
    const { command = HEADERBOT, args = [], readyPath = "/healthz" } = this.options;
    const place = { HOST: "127.0.0.1", PORT: `${this.port}`, HEADERBOT_DATA_DIR: this.dataDir };
    const env = { ...appEnv(this.github), ...place, ...this.options.env };
    const child = spawn(process.execPath, [command, "serve", ...args], { env, stdio: ["ignore", "pipe", "pipe"] });
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text: string) => (this.log += text));
    const killWithUs = (): boolean => child.kill("SIGKILL");
    process.once("exit", killWithUs);
    this.child = child;
    this.exited = once(child, "exit").then(([code]) => {
      process.off("exit", killWithUs);
      this.child = undefined;
      return code as number | null;
    });
    if (readyPath) await this.waitFor(readyPath);
  }

  /** `kill -9`. */
  async kill(): Promise<void> {
    this.child?.kill("SIGKILL");
    await this.exited;
  }

  /** SIGTERM, and the exit code. */
  stop(): Promise<number | null> {
    this.child?.kill("SIGTERM");
    return this.exited;
  }

  async restart({ loseData = false } = {}): Promise<void> {
    await this.kill();
    if (loseData) this.removeData();
    await this.start();
  }

  async close(): Promise<void> {
    await this.kill();
    if (!this.options.dataDir) this.removeData();
  }

  private removeData(): void {
    rmSync(this.dataDir, { recursive: true, force: true, maxRetries: 5 });
  }

  private async waitFor(path: string): Promise<void> {
    const answers = (): Promise<boolean> =>
      fetch(this.url + path, { signal: AbortSignal.timeout(START_MS) }).then(
        (response) => response.arrayBuffer().then(() => response.ok),
        () => false,
      );
    for (const deadline = Date.now() + START_MS; this.child && Date.now() < deadline; await sleep(50)) {
      if (await answers()) return;
    }
    const what = this.child ? `did not answer ${path}` : `ended with code ${await this.exited}`;
    throw new Error(`headerbot serve ${what}:\n${this.log}`);
  }
}
