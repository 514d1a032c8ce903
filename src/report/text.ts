// A review for the terminal, with the source lines that it speaks of.
import { splitLines } from "../base/encoding.js";
import { counted, grouped } from "../base/numbers.js";
import { SEVERITIES } from "../diagnose/index.js";
import type { Finding, Place, Review, Severity } from "../review/result.js";
import type { ReportContext } from "./context.js";
import { reachOf } from "./impact-text.js";
import { andOthers, entriesIn, groupSkipped } from "./skipped.js";
import { inert } from "./words.js";

const MAX_EXCERPT_LENGTH = 160;
const MAX_RELATED = 10;
const MAX_SKIPPED = 10;

const ANSI = { error: "1;31", warning: "1;33", notice: "1;36", bold: "1", dim: "2", fix: "32" };

export function textReport(review: Review, context: ReportContext): string {
  const writer = new TextWriter(context);
  const blocks = [
    ...review.findings.map((finding) => writer.finding(finding)),
    writer.skipped(review),
    summary(review, context),
  ];
  return `${blocks.flatMap((lines) => (lines.length > 0 ? [lines.join("\n")] : [])).join("\n\n")}\n`;
}

class TextWriter {
  private readonly files = new Map<string, readonly string[]>();

  constructor(private readonly context: ReportContext) {}

  finding(finding: Finding): string[] {
    const { severity, message, rule, related, fix } = finding;
    const heading = `${this.paint(severity, `${severity}:`)} ${inert(message)} ${this.paint("dim", `[${rule}]`)}`;
    const lines = [`${this.paint("bold", this.where(finding))} ${heading}`, ...this.excerpt(finding)];
    for (const place of related.slice(0, MAX_RELATED)) {
      lines.push(`  ${this.where(place)} ${inert(place.message)}`, ...this.excerpt(place));
    }
    if (related.length > MAX_RELATED) lines.push(andMore(related.length - MAX_RELATED));
    if (fix) lines.push(`  ${this.paint("fix", fix.safe ? "Fix:" : "Unsafe fix:")} ${inert(fix.title)}`);
    return lines;
  }

  skipped({ skipped }: Review): string[] {
    if (skipped.length === 0) return [];
    const groups = groupSkipped(skipped);
    const lines = groups
      .slice(0, MAX_SKIPPED)
      .map((group) => inert(`  ${this.context.showPath(group.path)}${andOthers(group)}: ${group.reason}`));
    if (groups.length > MAX_SKIPPED) lines.push(andMore(entriesIn(groups.slice(MAX_SKIPPED))));
    return [this.paint("bold", "Not analysed:"), ...lines];
  }

  private where({ path, line }: Place): string {
    return `${inert(this.context.showPath(path))}:${line}:`;
  }

  private excerpt({ side, path, line }: Place): string[] {
    const key = `${side}:${path}`;
    if (!this.files.has(key)) this.files.set(key, splitLines(this.context.readText(side, path) ?? ""));
    const source = this.files.get(key)![line - 1]?.trimEnd();
    if (source === undefined) return [];
    const shown = inert(source.length > MAX_EXCERPT_LENGTH ? `${source.slice(0, MAX_EXCERPT_LENGTH)}…` : source);
    const gutter = this.paint("dim", `${String(line).padStart(7)} ${side === "base" ? "-" : "|"}`);
    return [`${gutter} ${shown}${side === "base" ? this.paint("dim", "  (removed)") : ""}`];
  }

  private paint(style: keyof typeof ANSI, text: string): string {
    return this.context.colour ? `\x1b[${ANSI[style]}m${text}\x1b[0m` : text;
  }
}

const andMore = (count: number): string => `  and ${grouped(count)} more, which --format json lists`;

function summary({ findings, impact, stats }: Review, { flags = [] }: ReportContext): string[] {
  if (findings.length === 0 && stats.changedFiles === 0) return ["Nothing to review: no source or build file changed."];
  const lines = [findings.length === 0 ? "No findings." : `${tally(findings)}.`];
  const safe = findings.filter(({ fix }) => fix?.safe === true).length;
  const unsafe = findings.filter(({ fix }) => fix?.safe === false).length;
  if (safe > 0) lines.push(`${command("fix", ...flags)} applies ${counted(safe, "safe fix", "safe fixes")}.`);
  if (unsafe > 0)
    lines.push(`${command("fix", ...flags, "--unsafe")} applies ${counted(unsafe, "unsafe fix", "unsafe fixes")}.`);
  if (impact.preprocessedLines && impact.headers.length > 0) lines.push(`The change ${reachOf(impact)}.`);
  return lines;
}

/** A command to suggest, as a shell would take it. */
export function command(...args: readonly string[]): string {
  const words = args.map((arg) => (/^[\w./~@=:+-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`));
  return `\`headerbot ${inert(words.join(" "))}\``;
}

/** Such as `2 errors, 1 notice`. */
export function tally(findings: readonly Finding[]): string {
  const countOf = (severity: Severity): number => findings.filter((finding) => finding.severity === severity).length;
  const present = SEVERITIES.toReversed().filter((severity) => countOf(severity) > 0);
  return present.map((severity) => counted(countOf(severity), severity)).join(", ");
}
