// A check run's page: the verdict, the impact, the findings, the fixes, and whatever else the author has to know.
import type { ConfigProblem, LoadedSettings } from "../../config/load.js";
import type { Finding, Impact, Review } from "../../review/result.js";
import type { Edit } from "../../base/edits.js";
import { andOthers, entriesIn, groupSkipped } from "../skipped.js";
import { mermaidGraph } from "../impact-graph.js";
import { reachOf } from "../impact-text.js";
import { counted, grouped } from "../../base/numbers.js";
import { fixCommand, renderPatch } from "./fix-patch.js";
import { type Links, placeLink } from "./links.js";
import { blocks, code, fenced, fitLines, folded, prose, tableRow } from "./text.js";
import { SEVERITY_NAMES, tally } from "./wording.js";

export interface Output {
  readonly title: string;
  readonly summary: string;
}

export interface ConfigFiles {
  readonly inForce: LoadedSettings;
  /** The owner's `.github` repository, when the configuration is taken from there. */
  readonly sharedFrom?: string;
  /** Present when the change edits the configuration. */
  readonly proposed?: LoadedSettings;
}

export interface SummaryInput {
  readonly review: Review;
  readonly configuration: ConfigFiles;
  readonly links: Links;
  readonly fails: boolean;
  readonly fixes: {
    readonly count: number;
    readonly edits: readonly Edit[];
    readonly files: ReadonlyMap<string, Uint8Array>;
    readonly hasButton: boolean;
  };
}

/** GitHub takes 65,535 bytes. The rest is left for a notice that a fix has failed. */
const MAX_SUMMARY_BYTES = 62_000;
/** These leave the findings at least 10,000 bytes. */
const MAX_BYTES = { graph: 14_000, patch: 16_000, problems: 7000, skipped: 4000 };

export function renderSummary(input: SummaryInput): Output {
  const { review, configuration, links } = input;
  const above = blocks(renderVerdict(input), renderImpact(review.impact));
  const below = blocks(renderFixes(input), renderConfiguration(configuration), renderSkipped(review));
  const room = MAX_SUMMARY_BYTES - Buffer.byteLength(above + below);
  return { title: renderTitle(input), summary: blocks(above, renderFindings(review.findings, links, room), below) };
}

function renderTitle({ review, configuration: { inForce, proposed } }: SummaryInput): string {
  const found = tally(review.findings) || (review.stats.changedFiles > 0 ? "No findings" : "Nothing to review");
  const hasProblems = (proposed ?? inForce).problems.length > 0;
  return hasProblems ? `${found}; the configuration is invalid` : found;
}

function renderVerdict({ review, configuration, fails }: SummaryInput): string {
  const { findings, stats, skipped } = review;
  if (findings.length > 0) {
    const { failOn } = configuration.inForce.settings;
    const setting = failOn === "error" ? "" : ` The configuration says ${code(`fail_on: ${failOn}`)}.`;
    return `**${fails ? "Failed" : "Passed"}:** this change brings ${tally(findings)}.${setting}`;
  }
  if (stats.changedFiles === 0) return "**Passed:** this change touches no source, included file or build file.";
  const scope = skipped.length > 0 ? " in what was analysed" : "";
  return `**Passed:** this change brings no header, include or link fault${scope}.`;
}

function renderImpact(impact: Impact): string | undefined {
  const { rebuilt, headers, broken, via, preprocessedLines: lines } = impact;
  if (rebuilt.length + headers.length === 0) return undefined;
  const sentences = [
    `The change ${headers.length > 0 ? `edits ${counted(headers.length, "header")}, ` : ""}${reachOf(impact)}.`,
  ];
  if (broken.length > 0) sentences.push(`**At least ${counted(broken.length, "file")} will no longer build.**`);
  if (lines) {
    const amount = `${lines.estimated ? "about " : ""}${grouped(Math.abs(lines.change))}`;
    const difference = `${amount} ${lines.change > 0 ? "more" : "fewer"} preprocessed line${Math.abs(lines.change) === 1 ? "" : "s"}`;
    sentences.push(
      `The whole build reads ${lines.change === 0 ? "as many preprocessed lines as before" : difference}.`,
    );
  }
  const graph = headers.length + Object.keys(via).length > 0 && fenced("mermaid", [mermaidGraph(impact)]);
  return blocks("### Impact", sentences.join(" "), graph && Buffer.byteLength(graph) <= MAX_BYTES.graph && graph);
}

function renderFindings(findings: readonly Finding[], links: Links, maxBytes: number): string | undefined {
  if (findings.length === 0) return undefined;
  // One with no place in the head may have no annotation, so it gets its row even when the others do not all fit.
  const isOnHead = (finding: Finding): number => +[finding, ...finding.related].some(({ side }) => side === "head");
  const table = fitLines(
    findings.toSorted((a, b) => isOnHead(a) - isOnHead(b)),
    maxBytes,
    (finding) =>
      tableRow([
        `**${SEVERITY_NAMES[finding.severity]}** ${code(finding.rule)}`,
        placeLink(finding, links),
        prose(finding.message),
      ]),
    (count) => `\nThere is no room here for ${counted(count, "more finding")}. See the annotations.`,
  );
  return `### Findings\n\n| Rule | Place | Finding |\n| --- | --- | --- |\n${table}`;
}

function renderFixes({ fixes: { count, edits, files, hasButton }, links }: SummaryInput): string | undefined {
  if (count === 0) return undefined;
  const fixes = counted(count, "safe fix", "safe fixes");
  const command = code(fixCommand(links));
  const patch = renderPatch(edits, files, MAX_BYTES.patch);
  if (!hasButton) return blocks("### Fixes", `To apply ${fixes}, run ${command} on this branch.`, patch);
  const button = `**Apply safe fixes**, at the top of this page, commits ${fixes}. ${command} makes the same edits locally.`;
  return blocks("### Fixes", button, patch && folded("Patch", patch));
}

function renderConfiguration({ inForce, sharedFrom, proposed }: ConfigFiles): string | undefined {
  const origin = `${code(inForce.path ?? "")} ${sharedFrom ? `in ${code(sharedFrom)}` : "on the base branch"}`;
  const invalid = `${origin} is invalid, so this review used the defaults:`;
  const content = blocks(
    inForce.problems.length > 0
      ? blocks(invalid, listProblems(inForce.problems))
      : sharedFrom && `This review used ${origin}.`,
    proposed && renderProposed(proposed),
  );
  return content && blocks("### Configuration", content);
}

function renderProposed({ path, problems }: LoadedSettings): string {
  if (path === undefined) return "This change removes the configuration. That applies after the merge.";
  const edits = `This change edits ${code(path)}. The new version applies after the merge`;
  return problems.length === 0
    ? `${edits}, and is valid.`
    : blocks(`${edits}, and is invalid:`, listProblems(problems));
}

const listProblems = (problems: readonly ConfigProblem[]): string =>
  fitLines(
    problems,
    MAX_BYTES.problems,
    ({ path, line, key, message }) => `- ${code(`${path}:${line}`)}: ${key && `${code(key)}: `}${prose(message)}`,
    (count) => `- and ${grouped(count)} more, which \`headerbot check\` lists`,
  );

function renderSkipped({ skipped }: Review): string | undefined {
  if (skipped.length === 0) return undefined;
  const groups = groupSkipped(skipped);
  const list = fitLines(
    groups,
    MAX_BYTES.skipped,
    (group) => `- ${code(group.path)}${andOthers(group)}: ${prose(group.reason)}`,
    (count) => `- and ${grouped(entriesIn(groups.slice(groups.length - count)))} more`,
  );
  return folded(`Not analysed (${grouped(skipped.length)})`, list);
}
