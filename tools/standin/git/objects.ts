// One fork network's git objects, in a real bare repository.
// Objects are written and remembered in this process, so git only starts for what it alone can answer.
import { type ChildProcessWithoutNullStreams, execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { deflateSync } from "node:zlib";

export interface GitObject {
  readonly type: string;
  readonly bytes: Buffer;
}

export const isObjectId = (text: string): boolean => /^[0-9a-f]{40}$/.test(text);

export class ObjectStore {
  private readonly objects = new Map<string, GitObject>();
  private readonly sizes = new Map<string, number>();
  private readonly answers = new Map<string, string | undefined>();
  private readonly env: NodeJS.ProcessEnv;

  constructor(readonly folder: string) {
    mkdirSync(join(folder, "objects/info"), { recursive: true });
    mkdirSync(join(folder, "refs"));
    writeFileSync(join(folder, "HEAD"), "ref: refs/heads/main\n");
    this.env = { PATH: process.env.PATH, GIT_DIR: folder, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
  }

  /** Makes a local repository's objects readable here, without copying or changing them. */
  borrow(repository: string): void {
    const args = ["-C", repository, "rev-parse", "--path-format=absolute", "--git-common-dir"];
    const gitDir = execFileSync("git", args, { encoding: "utf8" }).trimEnd();
    writeFileSync(join(this.folder, "objects/info/alternates"), `${join(gitDir, "objects")}\n`);
    if (existsSync(join(gitDir, "shallow"))) copyFileSync(join(gitDir, "shallow"), join(this.folder, "shallow"));
  }

  write(type: string, bytes: Buffer): string {
    const stored = Buffer.concat([Buffer.from(`${type} ${bytes.length}\0`), bytes]);
    const id = createHash("sha1").update(stored).digest("hex");
    if (this.objects.has(id)) return id;
    const folder = join(this.folder, "objects", id.slice(0, 2));
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, id.slice(2)), deflateSync(stored, { level: 1 }));
    this.objects.set(id, { type, bytes });
    return id;
  }

  read(id: string, type?: string): GitObject | undefined {
    this.prefetch([id]);
    const object = this.objects.get(id);
    return type === undefined || object?.type === type ? object : undefined;
  }

  /** Reads all that are not known yet with one process. */
  prefetch(ids: readonly string[]): void {
    const missing = ids.filter((id) => isObjectId(id) && !this.objects.has(id));
    if (missing.length === 0) return;
    const output = this.run(["cat-file", "--batch"], missing)!;
    let at = 0;
    for (const id of missing) {
      const end = output.indexOf("\n", at);
      const [, type, size] = output.toString("latin1", at, end).split(" ");
      at = end + 1;
      if (size === undefined) continue;
      this.objects.set(id, { type: type!, bytes: output.subarray(at, at + Number(size)) });
      at += Number(size) + 1;
    }
  }

  sizesOf(ids: readonly string[]): number[] {
    const known = (id: string): number | undefined => this.objects.get(id)?.bytes.length ?? this.sizes.get(id);
    const missing = ids.filter((id) => known(id) === undefined);
    if (missing.length > 0) {
      const lines = this.run(["cat-file", "--batch-check=%(objectsize)"], missing)!.toString().split("\n");
      missing.forEach((id, i) => this.sizes.set(id, Number(lines[i])));
    }
    return ids.map((id) => known(id)!);
  }

  /** What git prints, or nothing when it says no. The arguments name objects by hash, so the answer is kept. */
  ask(...args: string[]): string | undefined {
    const key = args.join("\0");
    if (!this.answers.has(key)) this.answers.set(key, this.run(args)?.toString());
    return this.answers.get(key);
  }

  start(...args: string[]): ChildProcessWithoutNullStreams {
    return spawn("git", args, { env: this.env });
  }

  private run(args: readonly string[], lines: readonly string[] = []): Buffer | undefined {
    const input = lines.map((line) => `${line}\n`).join("");
    const { status, stdout, stderr, error } = spawnSync("git", args, { env: this.env, input, maxBuffer: Infinity });
    if (status === 0) return stdout;
    if (status === 1) return undefined;
    throw error ?? new Error(`git ${args.join(" ")}: ${stderr.toString()}`);
  }
}
