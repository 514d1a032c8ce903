// `headerbot fix`.
import { patchOfBytes } from "../report/patch.js";
import { command, tally } from "../report/text.js";
import { counted } from "../base/numbers.js";
import { inert } from "../report/words.js";
import { planFixes } from "../review/fixes.js";
import type { Finding } from "../review/result.js";
import { review } from "../review/review.js";
import { PendingFixes } from "./pending-fixes.js";
import { exitCodeOf } from "./exit.js";
import { warn, withProgress } from "./terminal.js";
import { inWorkspace, type Workspace } from "./workspace.js";

/** One fix may overlap another, or uncover the next fault. Each round reviews the result of the last. */
const MAX_ROUNDS = 10;

export interface FixOptions {
  readonly base?: string;
  readonly all?: boolean;
  readonly unsafe?: boolean;
  readonly diff?: boolean;
}

interface Outcome {
  readonly fixed: readonly Finding[];
  readonly left: readonly Finding[];
}

export function fix({ base, all, unsafe = false, diff = false }: FixOptions): Promise<void> {
  return inWorkspace({ base, all }, async (workspace) => {
    const pending = new PendingFixes(workspace.repository.root!, workspace);
    const outcome = await fixInRounds(workspace, pending, unsafe);
    const files = pending.changedFiles();
    if (diff) process.stdout.write(patchOf(files));
    else pending.save();

    for (const path of new Set(outcome.left.flatMap((finding) => pathsToEdit(finding, unsafe)))) {
      if (pending.canEdit(path)) continue;
      warn(`${workspace.showPath(path)} is left alone: it is behind a symbolic link, or is not on disk as reviewed.`);
    }
    const lines = describe(outcome, files.length, workspace, { unsafe, diff });
    process.exitCode = exitCodeOf(outcome.left, workspace.settings);
    (diff ? process.stderr : process.stdout).write(lines.map((line) => `${inert(line)}\n`).join(""));
  });
}

async function fixInRounds(workspace: Workspace, pending: PendingFixes, unsafe: boolean): Promise<Outcome> {
  const { base, blobs, cache, settings } = workspace;
  // A finding is fixed once. If it is still there, or comes back, the same edit again would only pile up.
  const fixed = new Map<string, Finding>();
  for (let round = 0; ; round++) {
    const { findings } = await withProgress(process.stderr, (onProgress) =>
      review({ base, head: new Map(pending.tree), blobs, cache, settings, onProgress }),
    );
    const fresh = findings.filter(({ fingerprint }) => !fixed.has(fingerprint));
    pending.prefetch(fresh.flatMap((finding) => pathsToEdit(finding, unsafe)));
    const fixable = fresh.filter((finding) => pathsToEdit(finding, unsafe).every((path) => pending.canEdit(path)));
    const { edits, applied } = planFixes(fixable, { unsafe });
    if (applied.length === 0 || round === MAX_ROUNDS) return { fixed: [...fixed.values()], left: findings };
    for (const [path, fileEdits] of edits) pending.edit(path, fileEdits);
    for (const finding of applied) fixed.set(finding.fingerprint, finding);
  }
}

const pathsToEdit = ({ fix }: Finding, unsafe: boolean): string[] =>
  fix && (fix.safe || unsafe) ? fix.edits.map(({ path }) => path) : [];

/** A terminal gets text that cannot act on it. Anything else gets the exact bytes. */
function patchOf(files: ReturnType<PendingFixes["changedFiles"]>): Buffer | string {
  const patch = Buffer.concat(files.map(({ path, original, content }) => patchOfBytes(path, original, content)));
  return process.stdout.isTTY ? patch.toString().split(/\r?\n/).map(inert).join("\n") : patch;
}

function describe(
  { fixed, left }: Outcome,
  files: number,
  { showPath, flags }: Workspace,
  options: FixOptions,
): string[] {
  const lines = fixed.map(({ path, line, fix, rule }) => `${showPath(path)}:${line}: ${fix!.title} [${rule}]`);
  const amount = `${counted(fixed.length, "fix", "fixes")} to ${counted(files, "file")}.`;
  lines.push(fixed.length === 0 ? "No fix to apply." : `${options.diff ? "The patch applies" : "Applied"} ${amount}`);
  if (left.length > 0) lines.push(`Left: ${tally(left)}. ${command("check", ...flags)} shows the details.`);
  const unsafe = options.unsafe ? 0 : left.filter(({ fix }) => fix?.safe === false).length;
  if (unsafe > 0) lines.push(`--unsafe applies ${counted(unsafe, "more fix", "more fixes")}.`);
  return lines;
}
