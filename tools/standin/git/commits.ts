// Reads and writes commits, and asks git how they are related.
import type { ObjectStore } from "./objects.js";

export interface Commit {
  readonly sha: string;
  readonly tree: string;
  readonly parents: readonly string[];
  readonly message: string;
  readonly author: string;
}

export function readCommit(store: ObjectStore, sha: string): Commit | undefined {
  const text = store.read(sha, "commit")?.bytes.toString();
  if (text === undefined) return undefined;
  const end = text.indexOf("\n\n");
  const header = text.slice(0, end);
  return {
    sha,
    tree: /^tree (\w+)/.exec(header)![1]!,
    parents: [...header.matchAll(/^parent (\w+)/gm)].map((match) => match[1]!),
    message: text.slice(end + 2).trimEnd(),
    author: /^author (.*?) ?</m.exec(header)?.[1] ?? "",
  };
}

/** Each commit is a second younger than the last, so that two with the same content still differ. */
let clock = 1_700_000_000;

export function writeCommit(store: ObjectStore, { tree, parents, message, author }: Omit<Commit, "sha">): string {
  const stamp = `${author} <${author}@standin.invalid> ${clock++} +0000`;
  const header = [`tree ${tree}`, ...parents.map((sha) => `parent ${sha}`), `author ${stamp}`, `committer ${stamp}`];
  return store.write("commit", Buffer.from(`${header.join("\n")}\n\n${message}\n`));
}

export function mergeBase(store: ObjectStore, base: string, head: string): string | undefined {
  if (base === head || isOnlyParent(store, base, head)) return base;
  return store.ask("merge-base", base, head)?.trim();
}

/** What `head` has and `base` lacks, oldest first. */
export function commitsBetween(store: ObjectStore, base: string, head: string): string[] {
  if (base === head || isOnlyParent(store, head, base)) return [];
  if (isOnlyParent(store, base, head)) return [head];
  return store.ask("rev-list", "--reverse", `${base}..${head}`)!.split("\n").filter(Boolean);
}

export function mergedTree(store: ObjectStore, base: string, head: string): string {
  const tree = store.ask("merge-tree", "--write-tree", base, head)?.trim();
  if (!tree) throw new Error(`${head} conflicts with ${base}`);
  return tree;
}

const isOnlyParent = (store: ObjectStore, parent: string, child: string): boolean =>
  readCommit(store, child)?.parents.join() === parent;
