// Reviews each of a repository's last commits against its first parent, in this process and with one cache.
import { basename, resolve } from "node:path";
import { loadSettings } from "../../src/config/load.js";
import { type Finding, reaches } from "../../src/review/result.js";
import { review } from "../../src/review/review.js";
import { GitBlobs } from "../../src/sources/git/blobs.js";
import { Git } from "../../src/sources/git/process.js";
import { listTree } from "../../src/sources/git/trees.js";
import type { Blobs, Tree } from "../../src/sources/tree.js";
import { type Cache, memoryCache } from "../../src/store/cache.js";
import { decode } from "../../src/base/encoding.js";
import { lastCommits } from "../support/git.js";
import type { CommitResult, QuotedFinding, Run } from "./run.js";

export interface ReplayOptions {
  readonly count: number;
  /** The last commit. */
  readonly head: string;
  /** Reviews the last commit's whole tree, and no history. */
  readonly all?: boolean;
  /** Counts only commits that change a C or C++ file. */
  readonly codeOnly?: boolean;
}

const CODE_FILES = ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx", "inl", "ipp", "ino"].map((end) => `*.${end}`);

interface Sides {
  readonly base?: Tree;
  readonly head: Tree;
}

export async function replay(folder: string, { count, head, all, codeOnly }: ReplayOptions): Promise<Run> {
  const git = new Git(resolve(folder));
  const blobs = new GitBlobs(git);
  const cache = memoryCache();
  const commits: CommitResult[] = [];
  let previous: { id: string; tree: Tree } | undefined;
  for (const { id, parent, subject } of lastCommits(
    folder,
    head,
    all ? 1 : count,
    codeOnly && !all ? CODE_FILES : [],
  )) {
    const sides = {
      base: all ? undefined : previous?.id === parent ? previous.tree : await listTree(git, parent),
      head: await listTree(git, id),
    };
    commits.push({ id, subject, ...(await reviewCommit(sides, blobs, cache)) });
    previous = { id, tree: sides.head };
    // The native parser's trees are freed only between turns of the event loop.
    await new Promise(setImmediate);
  }
  if (commits.length === 0) throw new Error(`${folder} has no commit with a parent.`);
  return { version: 1, repository: basename(resolve(folder)), commits };
}

async function reviewCommit(sides: Sides, blobs: Blobs, cache: Cache): Promise<Omit<CommitResult, "id" | "subject">> {
  const started = process.cpuUsage();
  const elapsed = (): number => {
    const { user, system } = process.cpuUsage(started);
    return Math.round((user + system) / 1000);
  };
  try {
    const { settings } = await loadSettings(sides.base ?? sides.head, blobs);
    const { findings } = await review({ ...sides, blobs, cache, settings });
    const cpuMs = elapsed();
    const quote = (finding: Finding): QuotedFinding => ({
      ...finding,
      source: sourceLine(finding, sides, blobs),
      commented: reaches(finding.severity, settings.commentOn),
    });
    return { cpuMs, findings: findings.map(quote) };
  } catch (error) {
    return { cpuMs: elapsed(), findings: [], crash: (error as Error).stack ?? String(error) };
  }
}

function sourceLine({ side, path, line }: Finding, sides: Sides, blobs: Blobs): string {
  const entry = sides[side]?.get(path);
  const [content] = entry && entry.kind !== "submodule" ? blobs.read([entry.id]) : [];
  return content ? (decode(content).text.split("\n")[line - 1] ?? "").trim().slice(0, 200) : "";
}
