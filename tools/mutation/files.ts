// A project held in memory, and changes to it. Text is Latin-1, so that any bytes survive.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

export type Files = ReadonlyMap<string, string>;
/** New text by path, or `null` for a file that is deleted. */
export type Change = ReadonlyMap<string, string | null>;

export interface Project {
  readonly name: string;
  /** With a `.headerbot.yml` that holds `options`. */
  readonly files: Files;
  readonly executables: ReadonlySet<string>;
  /** CMake options or Make variables. */
  readonly options: Readonly<Record<string, string>>;
}

export function readProject(name: string, folder: string, options: Record<string, string>): Project {
  const files = readFiles(folder);
  const executables = new Set([...files.keys()].filter((path) => statSync(join(folder, path)).mode & 0o100));
  if (Object.keys(options).length > 0) files.set(".headerbot.yml", `build_options: ${JSON.stringify(options)}\n`);
  return { name, files, executables, options };
}

export function readFiles(folder: string): Map<string, string> {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .filter((path) => !path.startsWith(".git/"));
  return new Map(paths.sort().map((path) => [path, readFileSync(join(folder, path), "latin1")]));
}

export function applyChange(files: Files, change: Change): Files {
  const result = new Map(files);
  for (const [path, text] of change) {
    if (text === null) result.delete(path);
    else result.set(path, text);
  }
  return result;
}

export function changeBetween(before: Files, after: Files): Change {
  const change = new Map<string, string | null>();
  for (const path of before.keys()) if (!after.has(path)) change.set(path, null);
  for (const [path, text] of after) if (before.get(path) !== text) change.set(path, text);
  return change;
}

export function writeChange(folder: string, change: Change, executables: ReadonlySet<string>): void {
  for (const [path, text] of change) {
    const file = join(folder, path);
    if (text === null) rmSync(file, { force: true });
    else {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text, { encoding: "latin1", mode: executables.has(path) ? 0o755 : 0o644 });
    }
  }
}

export function digestOf(change: Change): string {
  const hash = createHash("sha1");
  for (const path of [...change.keys()].sort()) hash.update(JSON.stringify([path, change.get(path)]));
  return hash.digest("hex");
}
