// Plays one pull request: the real App against the stand-in GitHub.
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { type CheckRun, type Files, type GitHub, type Pull, startApp, startGitHub } from "../standin/index.js";

export interface Played {
  readonly pull: Pull;
  readonly run: CheckRun;
  readonly requests: number;
  /** From the webhook to the completed check. */
  readonly seconds: number;
  /** The App's own. */
  readonly log: string;
}

/** Makes a repository on the stand-in and opens a pull request there. */
export type Scene = (github: GitHub) => Promise<Pull>;

const FIXTURE = fileURLToPath(new URL("../../fixtures/demo", import.meta.url));
const PATIENCE_MS = 30 * 60_000;

export const shopScene: Scene = (github) =>
  github.createRepository("demo/shop", filesIn(join(FIXTURE, "base"))).openPull({
    title: "Add sales tax, and drop an include that cart.h does not use",
    files: filesIn(join(FIXTURE, "change")),
  });

export const localScene =
  (path: string, base: string, head: string): Scene =>
  (github) =>
    github
      .importRepository("demo/local", path, base)
      .openPull({ title: `${base.slice(0, 12)}...${head.slice(0, 12)}`, head });

/** `use` runs while the stand-in still has the repository. */
export async function play<T>(scene: Scene, use: (played: Played) => T | Promise<T>): Promise<T> {
  const github = await startGitHub();
  try {
    const app = await startApp(github);
    try {
      const pull = await scene(github);
      const { status, deliveredAt } = github.webhooks.deliveries[0]!;
      if (status < 200 || status >= 300) throw new Error(`The App answered the webhook with ${status}:\n${app.log}`);
      const run = await Promise.race([pull.waitForCheck({ timeoutMs: PATIENCE_MS }), app.exited.then(() => undefined)]);
      if (!run) throw new Error(`The App ended before it completed the check:\n${app.log}`);
      const seconds = (Date.now() - deliveredAt.getTime()) / 1000;
      const requests = github.requests.filter(({ installation }) => installation !== undefined).length;
      return await use({ pull, run, requests, seconds, log: app.log });
    } finally {
      await app.close();
    }
  } finally {
    await github.close();
  }
}

export function filesIn(folder: string): Files {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path).replaceAll(sep, "/"), readFileSync(path)]));
}
