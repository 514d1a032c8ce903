// A review as a check run shows it.
import type { ReadText } from "../../report/context.js";
import { renderAnnotations } from "../../report/markdown/annotations.js";
import { renderSummary } from "../../report/markdown/summary.js";
import { planFixes } from "../../review/fixes.js";
import { reaches } from "../../review/result.js";
import { ensureBlobs } from "../../sources/github/fetch-blobs.js";
import { lazyTree, readBlob } from "../../sources/github/stored.js";
import { decode } from "../../base/encoding.js";
import type { Completion } from "./check-run.js";
import { fetchFixable } from "./fixed-files.js";
import type { Reviewed } from "./review-change.js";
import { FIX_ACTION } from "./run-id.js";
import type { Session } from "./session.js";

export type SafeFixes = ReturnType<typeof planFixes> & { readonly files: ReadonlyMap<string, Uint8Array> };

export async function fetchSafeFixes(session: Session, reviewed: Reviewed): Promise<SafeFixes> {
  const safe = reviewed.review.findings.filter(({ fix }) => fix?.safe);
  const { findings, files } = await fetchFixable(session, reviewed, safe);
  return { ...planFixes(findings, { unsafe: false }), files };
}

export async function fetchVerdict(session: Session, reviewed: Reviewed, mayCommit: boolean): Promise<Completion> {
  const { review, configuration, links } = reviewed;
  const { applied, edits, files } = await fetchSafeFixes(session, reviewed);
  await ensureRemovedLines(session, reviewed);
  const hasButton = mayCommit && applied.length > 0;
  const fails = review.findings.some(({ severity }) => reaches(severity, configuration.inForce.settings.failOn));
  const fixes = { count: applied.length, edits: [...edits.values()].flat(), files, hasButton };
  const button = {
    label: "Apply safe fixes",
    description: "Commit all safe fixes to this branch",
    identifier: FIX_ACTION,
  };
  return {
    conclusion: fails ? "failure" : "success",
    output: renderSummary({ review, configuration, links, fails, fixes }),
    annotations: renderAnnotations(
      review.findings,
      configuration.proposed?.problems ?? [],
      storedText(session, reviewed),
    ),
    actions: hasButton ? [button] : undefined,
  };
}

/** Reads what the cache has, which includes the files that the analysis has read. */
export const storedText =
  ({ cache }: Session, { roots }: Reviewed): ReadText =>
  (side, path) => {
    const entry = lazyTree(cache, roots[side]).get(path);
    const bytes = entry && readBlob(cache, entry.id);
    return bytes ? decode(bytes).text : undefined;
  };

/** Both sides of the files in which a place is a removed line, to tell where it stood. */
async function ensureRemovedLines(session: Session, { review, roots }: Reviewed): Promise<void> {
  const places = review.findings.flatMap((finding) => [finding, ...finding.related]);
  const paths = [...new Set(places.filter(({ side }) => side === "base").map(({ path }) => path))];
  const entries = [roots.base, roots.head].flatMap((root) =>
    paths.map((path) => lazyTree(session.cache, root).get(path)),
  );
  await ensureBlobs(
    session,
    entries.flatMap((entry) => (entry && entry.kind !== "submodule" ? [entry.id] : [])),
  );
}
