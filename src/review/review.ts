// The engine's entry point. It takes a base and a head, and returns the findings that the change introduces and the
// change's impact.
import { setImmediate } from "node:timers/promises";
import { uniqueBy } from "../base/collections.js";
import {
  type Change,
  describeChange,
  diffTrees,
  findSuspects,
  type Project,
  wholeFileSuspect,
} from "../delta/index.js";
import { type RatedDiagnostic, introducedBy, runRules } from "../diagnose/index.js";
import { explainDoubt } from "../rules/doubts.js";
import { RULES } from "../rules/all-rules.js";
import type { Rule, RuleContext } from "../rules/rule.js";
import type { Settings } from "../rules/settings.js";
import type { Tree } from "../sources/tree.js";
import { analyse, type AnalysisInput } from "./analysis.js";
import { shouldReport, toFindings } from "./findings.js";
import { preprocessedLineChange, findAffectedFiles } from "./impact.js";
import { withholdFutileFixes } from "./futile-fixes.js";
import { foldRepeatedWarnings } from "./repeated-warnings.js";
import { openProject } from "./open-project.js";
import type { Review } from "./result.js";
import { skippedIn } from "./skipped.js";

export interface ReviewInput extends AnalysisInput {
  /** When this is undefined, the whole head is reviewed. */
  readonly base?: Tree;
  /** Without a base, only these files are reviewed. The rest are still read for their declarations. */
  readonly only?: ReadonlySet<string>;
}

/** How many files of a whole tree are reviewed before yielding to the event loop, which frees the parser's trees. */
const FILES_PER_TURN = 20;

export async function review(input: ReviewInput): Promise<Review> {
  const { base, head, settings, only } = input;
  const diff = base && diffTrees(base, head);
  return analyse(input, diff?.baseEntries ?? [], async (shared) => {
    const { catalog, outlines } = shared;
    const project = openProject(head, shared, settings);
    // If no file was added or deleted, the base is given the head so that it may reuse the head's build model.
    const hasSamePaths = diff?.added.length === 0 && diff.deleted.length === 0;
    const change =
      base &&
      diff &&
      describeChange(openProject(base, shared, settings, hasSamePaths ? project : undefined), project, diff);
    const paths = change
      ? change.files.flatMap(({ path }) => path ?? [])
      : [...project.files.indexed()].filter((path) => only?.has(path) ?? true).sort();
    const rated = change ? reviewChange(change, settings) : await reviewTree(project, paths, settings);
    const findings = toFindings(foldRepeatedWarnings(withholdFutileFixes(rated)), {
      project,
      settings,
      change,
      suspects: [],
    });
    const affected = findAffectedFiles(project, change ? [...paths, ...includersOfDeleted(change)] : paths);
    return {
      version: 1,
      findings,
      impact: {
        ...affected,
        headers: affected.headers.filter((path) => !change || change.fileInHead(path)),
        broken: brokenFiles(rated),
        ...(change && { preprocessedLines: preprocessedLineChange(change, affected.rebuilt) }),
      },
      skipped: skippedIn(project, paths, affected.rebuilt),
      stats: {
        changedFiles: change?.files.length ?? paths.length,
        scannedBlobs: catalog.index.scanned,
        cachedBlobs: Math.max(catalog.indexed.length - catalog.index.scanned, 0),
        parsedFiles: outlines.requestedBlobs.size,
        // `replays` is the report's name for the number of times that a translation unit was preprocessed.
        replays: project.units.preprocessorRuns + (change?.base.units.preprocessorRuns ?? 0),
      },
    };
  });
}

const enabledRules = ({ severities }: Settings): Rule[] => RULES.filter(({ id }) => severities.get(id) !== "off");

const diagnosticsFor = (context: RuleContext): RatedDiagnostic<Rule>[] =>
  runRules(enabledRules(context.settings), context).filter((each) => shouldReport(each, context));

function reviewChange(change: Change, settings: Settings): RatedDiagnostic<Rule>[] {
  const context = { project: change.head, settings, change, suspects: findSuspects(change) };
  return introducedBy(change, enabledRules(settings), diagnosticsFor(context), context).map(explainDoubt);
}

async function reviewTree(
  project: Project,
  paths: readonly string[],
  settings: Settings,
): Promise<RatedDiagnostic<Rule>[]> {
  project.files.prefetchScans(paths);
  const reviewed = paths.filter((path) => project.ownership.isReviewed(path));
  const rated: RatedDiagnostic<Rule>[] = [];
  for (let start = 0; start < reviewed.length; start += FILES_PER_TURN) {
    const batch = reviewed.slice(start, start + FILES_PER_TURN);
    project.files.prefetch(batch);
    rated.push(
      ...diagnosticsFor({ project, settings, suspects: batch.map((path) => wholeFileSuspect(project, path)) }),
    );
    await setImmediate();
  }
  // Several batches may report the same fault. Put errors first, so that an error is the copy that is kept.
  rated.sort((a, b) => Number(b.severity === "error") - Number(a.severity === "error"));
  return uniqueBy(rated, ({ rule, diagnostic }) => [rule.id, diagnostic.key, diagnostic.path].join("\0"));
}

/** Lists the head's paths of the files that included a deleted or renamed file in the base. */
const includersOfDeleted = (change: Change): string[] =>
  change.files.flatMap(({ path, basePath }) =>
    basePath !== undefined && path !== basePath
      ? change.base.graph.includersOf(basePath).flatMap((edge) => change.headPathOf(edge.path) ?? [])
      : [],
  );

/** Lists the sources in which an error shows, and the related files of errors from the Impact group of rules. */
function brokenFiles(rated: readonly RatedDiagnostic<Rule>[]): string[] {
  const errors = rated.filter(({ severity }) => severity === "error");
  const brokenUses = ({ rule, diagnostic }: RatedDiagnostic<Rule>): string[] =>
    rule.group === "Impact" ? (diagnostic.related ?? []).map(({ path }) => path) : [];
  return [
    ...new Set(
      errors.flatMap((each) => [
        ...brokenUses(each),
        ...(each.diagnostic.seenIn ?? []).map(({ unit }) => unit.command.path),
      ]),
    ),
  ].sort();
}
