// From two commits on GitHub to their review: fill the cache, analyse, and fetch what the analysis missed. It only reads.
import type { ConfigFiles } from "../../report/markdown/summary.js";
import type { Links } from "../../report/markdown/links.js";
import { mayBeRead } from "../../review/relevance.js";
import type { Review } from "../../review/result.js";
import { unlessRefused } from "../../sources/github/api.js";
import { fetchArchive } from "../../sources/github/archive.js";
import { type Comparison, fetchComparison } from "../../sources/github/compare.js";
import { ensureBlobs } from "../../sources/github/fetch-blobs.js";
import { ensureRoots, refetchRoots, type Roots } from "../../sources/github/fetch-change.js";
import { type Difference, diffTrees, MissingFolderError, SUBMODULE_MODE } from "../../sources/github/folders.js";
import { storePatchedBlobs } from "../../sources/github/patched-blobs.js";
import { hasBlob, lazyTree } from "../../sources/github/stored.js";
import { LimitError } from "../../base/limits.js";
import { fetchConfiguration } from "./configuration.js";
import type { Pull } from "./pull.js";
import type { Session } from "./session.js";

export interface Reviewed {
  readonly review: Review;
  readonly configuration: ConfigFiles;
  readonly links: Links;
  readonly roots: Roots;
  /** On either side. */
  readonly changedPaths: ReadonlySet<string>;
}

export type OnStage = (stage: "Downloading" | "Analysing", done: number, total: number) => void;

const FILLED_KEY = "filled:1";
/** Past this, one archive is cheaper than the queries. */
const MAX_BLOBS_WITHOUT_ARCHIVE = 1000;
/** A file of any name may be included. These alone are not worth downloading a repository to find out. */
const NEVER_INCLUDED =
  /(\.(md|markdown|rst|adoc|html|css|pdf|png|jpe?g|gif|svg|ico|webp|ya?ml|toml|lock|py|js|ts|rb|go|rs|java|sh|bat|ps1)|(^|\/)((readme|licen[cs]e|copying|notice|authors|news|changelog|changes|codeowners)(\.txt)?|dockerfile|\.(gitignore|mailmap|editorconfig|clang-format|clang-tidy)))$/i;

const NOTHING_TO_REVIEW: Review = {
  version: 1,
  findings: [],
  impact: { rebuilt: [], headers: [], reachedHeaders: [], broken: [], via: {} },
  skipped: [],
  stats: { changedFiles: 0, scannedBlobs: 0, cachedBlobs: 0, parsedFiles: 0, replays: 0 },
};

export async function reviewPull(session: Session, pull: Pull, onStage?: OnStage): Promise<Reviewed> {
  // The branch's name gives its true tip. Once the branch is gone or holds the head, only the snapshot shows the change.
  const byName = pull.isOpen ? await unlessRefused(fetchComparison(session, pull.baseRef, pull.headSha)) : undefined;
  const isUsable = byName !== undefined && byName.mergeBase.sha !== pull.headSha;
  const comparison = isUsable ? byName : await fetchComparison(session, pull.baseSha, pull.headSha);
  return reviewComparison(session, comparison, onStage, pull.repositoryUrl);
}

export async function reviewComparison(
  session: Session,
  comparison: Comparison,
  onStage?: OnStage,
  repositoryUrl = webUrlOf(session),
): Promise<Reviewed> {
  const links = { repositoryUrl, base: comparison.mergeBase.sha, head: comparison.head.sha };
  const attempt = async (): Promise<Reviewed> => {
    const roots = await ensureRoots(session, comparison);
    const differences = diffTrees(session.cache, roots.base, roots.head);
    const changedPaths = new Set(differences.map(({ path }) => path));
    const configuration = await fetchConfiguration(session, roots, changedPaths);
    const review = await analyseChange(session, { comparison, roots, differences, configuration, onStage });
    return { review, configuration, links, roots, changedPaths };
  };
  try {
    return await attempt();
  } catch (error) {
    if (!(error instanceof MissingFolderError)) throw error;
    await refetchRoots(session, comparison);
    return await attempt();
  } finally {
    await session.cache.flush();
  }
}

interface Change {
  readonly comparison: Comparison;
  readonly roots: Roots;
  readonly differences: readonly Difference[];
  readonly configuration: ConfigFiles;
  readonly onStage?: OnStage;
}

async function analyseChange(session: Session, change: Change): Promise<Review> {
  const { cache } = session;
  const { roots, differences, configuration, onStage } = change;
  let hasArchive = false;
  if (!cache.get(FILLED_KEY)) {
    if (differences.every(({ path }) => NEVER_INCLUDED.test(path) && !mayBeRead(path))) return NOTHING_TO_REVIEW;
    await fillFromArchive(session, change, []);
    hasArchive = true;
  }

  const request = { base: roots.base, head: roots.head, settings: configuration.inForce.settings };
  const fetched = new Set<string>();
  let needed: readonly string[] = differences
    .filter(({ path }) => mayBeRead(path))
    .flatMap(({ before, after }) => [before, after])
    .flatMap((child) => (child && child.mode !== SUBMODULE_MODE ? [child.id] : []));
  for (;;) {
    if (!hasArchive && needed.filter((id) => !hasBlob(cache, id)).length > MAX_BLOBS_WITHOUT_ARCHIVE) {
      await fillFromArchive(session, change, needed);
      hasArchive = true;
    }
    await ensureBlobs(session, needed);
    for (const id of needed) fetched.add(id);
    await cache.flush();
    session.signal?.throwIfAborted();

    const result = await session.analyse(request, (done, total) => onStage?.("Analysing", done, total));
    if (result.kind === "review") return result.review;
    if (result.kind === "limit") throw new LimitError(result.message);
    if (result.kind === "missing-folder") throw new MissingFolderError("the cache does not keep the repository's tree");
    if (result.ids.every((id) => fetched.has(id))) throw new Error("the cache does not keep the repository's files");
    needed = result.ids;
  }
}

/** Takes the head's archive. The base's side of a changed file then follows from its patch. */
async function fillFromArchive(session: Session, change: Change, needed: readonly string[]): Promise<void> {
  const { cache } = session;
  const { comparison, roots, onStage } = change;
  const alsoWanted = new Set(needed);
  const wanted = new Map<string, string>();
  for (const [path, { id, kind }] of lazyTree(cache, roots.head)) {
    const isWanted = kind === "symlink" || mayBeRead(path) || alsoWanted.has(id);
    if (isWanted && kind !== "submodule" && !hasBlob(cache, id)) wanted.set(path, id);
  }
  if (wanted.size > 0) {
    const onProgress = (done: number, total: number): void => onStage?.("Downloading", done, total);
    await unlessRefused(fetchArchive(session, comparison.head.sha, wanted, onProgress));
    storePatchedBlobs(cache, roots.base, comparison.files);
    await ensureBlobs(session, [...wanted.values()]);
  }
  cache.put(FILLED_KEY, Uint8Array.of(1));
}

function webUrlOf({ octokit, repo }: Session): string {
  const { baseUrl } = octokit.request.endpoint.DEFAULTS;
  const site = /\/api\/v3\/?$/.test(baseUrl) ? new URL(baseUrl).origin : baseUrl.replace("//api.", "//");
  return `${site}/${repo.owner}/${repo.repo}`;
}
