// Running git. Only plumbing that reads is used, and no program that a repository's configuration names is started.
import { isUtf8 } from "node:buffer";
import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from "node:child_process";

/** Its message is one line that says what to do. */
export class GitError extends Error {}

export interface Exit {
  readonly status: number | null;
  readonly stderr: string;
}

const OPTIONS = ["--no-optional-locks", "--literal-pathspecs", "-c", "core.fsmonitor=false"];

export class Git {
  constructor(
    readonly cwd: string,
    private readonly env: NodeJS.ProcessEnv = { ...process.env, LC_ALL: "C" },
  ) {}

  /** The same git, with these keys of its configuration overridden. */
  configured(settings: readonly (readonly [key: string, value: string])[]): Git {
    const env = { ...this.env };
    let count = Number(env.GIT_CONFIG_COUNT ?? 0);
    for (const [key, value] of settings) {
      env[`GIT_CONFIG_KEY_${count}`] = key;
      env[`GIT_CONFIG_VALUE_${count++}`] = value;
    }
    return new Git(this.cwd, { ...env, GIT_CONFIG_COUNT: String(count) });
  }

  spawn(args: readonly string[]): ChildProcessWithoutNullStreams {
    return spawn("git", [...OPTIONS, ...args], { cwd: this.cwd, env: this.env });
  }

  /** `exit` rejects only when git cannot be started. */
  start(args: readonly string[], input?: string): { child: ChildProcessWithoutNullStreams; exit: Promise<Exit> } {
    const child = this.spawn(args);
    const exit = new Promise<Exit>((resolve, reject) => {
      let stderr = "";
      child.stderr.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
      child.on("error", (error) => reject(cannotStart(error)));
      child.on("close", (status) => resolve({ status, stderr }));
    });
    // When git ends before it has read its input, its exit says why.
    child.stdin.on("error", () => {}).end(input);
    return { child, exit };
  }

  async attempt(...args: string[]): Promise<Exit & { stdout: Buffer }> {
    const { child, exit } = this.start(args);
    const chunks: Buffer[] = [];
    child.stdout.on("data", (chunk: Buffer) => chunks.push(chunk));
    return { ...(await exit), stdout: Buffer.concat(chunks) };
  }

  async run(...args: string[]): Promise<Buffer> {
    const result = await this.attempt(...args);
    if (result.status !== 0) throw failure(args[0]!, result);
    return result.stdout;
  }

  /** Gives `undefined` when the output passes `maxBuffer`. */
  runSync(args: readonly string[], input: string, maxBuffer = Infinity): Buffer | undefined {
    const result = spawnSync("git", [...OPTIONS, ...args], { cwd: this.cwd, env: this.env, input, maxBuffer });
    const error: NodeJS.ErrnoException | undefined = result.error;
    if (error?.code === "ENOBUFS") return undefined;
    if (error && error.code !== "EPIPE") throw cannotStart(error);
    if (result.status !== 0) throw failure(args[0]!, { status: result.status, stderr: result.stderr.toString() });
    return result.stdout;
  }
}

export function failure(command: string, { status, stderr }: Exit): GitError {
  const reason = /^(?:fatal|error): (.*)/m.exec(stderr)?.[1] ?? (stderr.trim().split("\n")[0] || `status ${status}`);
  return new GitError(`git ${command} failed: ${reason}`);
}

/** The fields of `-z` output. A name that is not UTF-8 is read as Latin-1, as a source that spells it would be. */
export function fieldsOf(output: Buffer): string[] {
  if (isUtf8(output)) return output.toString().split("\0").slice(0, -1);
  const fields = output.toString("latin1").split("\0").slice(0, -1);
  return fields.map((field) => {
    const bytes = Buffer.from(field, "latin1");
    return isUtf8(bytes) ? bytes.toString() : field;
  });
}

function cannotStart(error: NodeJS.ErrnoException): GitError {
  if (error.code === "ENOENT") return new GitError("git was not found. Install it, or add it to PATH.");
  return new GitError(`git could not be started: ${error.message}`);
}
