// A repository's own commits, each reviewed after the one before it, beside cpplint on the files that it changed.
import { mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type Commit, git, lastCommits } from "../support/git.js";
import { quantile } from "../support/table.js";
import type { Bench, Comparison } from "./bench.js";
import { fileAt } from "./commits.js";
import { measure } from "./measure.js";

const SOURCE_PATTERNS = ["c", "cc", "cpp", "cxx", "h", "hh", "hpp", "hxx"].map((extension) => `*.${extension}`);
/** How many commits are looked at for each one that is wanted. */
const SEARCH_FACTOR = 10;

export function realCommits(bench: Bench): Comparison[] {
  const { repository = [] } = bench.options;
  if (repository.length === 0) console.error("The row real-commits is left out: it needs --repository PATH.");
  return repository.flatMap((folder) => compare(bench, resolve(folder)));
}

function compare(bench: Bench, repository: string): Comparison[] {
  const [first, ...commits] = commitsWithSources(repository, bench.options.commits + 1);
  if (!first || commits.length === 0) throw new Error(`${repository} has too few commits that change C or C++ files.`);

  const dataDir = bench.newFolder();
  const review = ({ parent, id }: Commit): number => bench.check(repository, parent, id, dataDir).seconds;
  review(first);
  const times = commits.map(review);
  const peerTimes = commits.flatMap(
    ({ id, paths }) => bench.slowPeer(`cpplint ${id}`, () => cpplint(bench, repository, id, paths)) ?? [],
  );

  const work = `${basename(repository)}, ${commits.length} commits, warm`;
  const median = quantile(times, 0.5);
  const reference = peerTimes.length === times.length ? quantile(peerTimes, 0.5) : undefined;
  return [
    { work: `${work}: median`, value: median, unit: "s CPU", against: "cpplint", reference, limit: 1 },
    {
      work: `${work}: 95th percentile`,
      value: quantile(times, 0.95),
      unit: "s CPU",
      against: "the median",
      reference: median,
      limit: 3,
    },
  ];
}

/** Other commits would flatter headerbot, and give cpplint nothing to do. */
function commitsWithSources(repository: string, count: number): (Commit & { paths: string[] })[] {
  const found = [];
  for (const commit of lastCommits(repository, "HEAD", count * SEARCH_FACTOR).reverse()) {
    const options = ["-r", "-z", "--name-only", "--diff-filter=AM", commit.parent, commit.id];
    const paths = git(repository, ["diff-tree", ...options, "--", ...SOURCE_PATTERNS])
      .split("\0")
      .filter(Boolean);
    if (paths.length > 0 && found.unshift({ ...commit, paths }) === count) break;
  }
  return found;
}

function cpplint(bench: Bench, repository: string, commit: string, paths: readonly string[]): number {
  const folder = bench.newFolder();
  for (const path of paths) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), fileAt(repository, commit, path));
  }
  return measure(["cpplint", "--quiet", ...paths.map((path) => `./${path}`)], { cwd: folder, exitCodes: [0, 1] })
    .seconds;
}
