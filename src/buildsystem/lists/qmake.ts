// Lists the sources that qmake projects name.
import { basename, dirname } from "../../base/paths.js";
import { MAYBE, NO, YES } from "../../base/truth.js";
import { qmakeScopeHolds } from "../../toolchain/index.js";
import type { BuildFile } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { hasWildcard } from "../file-tree.js";
import { isSource } from "../file-types.js";
import { absolute, resolveFrom } from "../paths.js";
import { ALWAYS, type PresenceCondition } from "../presence-condition.js";
import { listEndingWith, listMatches, listNamed } from "./listings.js";
import { logicalLines, type ScannedWord, wordsIn } from "./tokens.js";

export function readQmake(builder: BuildModelBuilder, paths: readonly string[]): void {
  const isSingle = paths.filter((path) => path.endsWith(".pro")).length === 1;
  for (const path of paths.toSorted((a, b) => Number(a.endsWith(".pri")) - Number(b.endsWith(".pri")))) {
    const file = builder.hasOpened(path) ? undefined : builder.open(path);
    const isBuilt = path.endsWith(".pro") && (isSingle || path === builder.entry);
    if (file) readFile(builder, file, dirname(path), isBuilt ? ALWAYS : builder.branches.unknown(basename(path)), 0);
  }
}

const MAX_DEPTH = 20;

function readFile(
  builder: BuildModelBuilder,
  file: BuildFile,
  folder: string,
  outer: PresenceCondition,
  depth: number,
): void {
  const open: PresenceCondition[] = [];
  const locate = (text: string): string =>
    text.replace(/\$\$\{?PWD\b\}?/, absolute(dirname(file.path))).replace(/\$\$\{?_PRO_FILE_PWD_\}?/, absolute(folder));
  const removes = /SOURCES\s*-=/.test(file.text) ? builder.branches.unknown("SOURCES -=") : ALWAYS;
  for (const line of logicalLines(file)) {
    builder.budget.spend(10);
    const statement = /\b(\w+)\s*[+*]?=|\binclude\s*\(\s*"?([^")]+)/.exec(line.text);
    const scopes = line.text.slice(0, statement?.index).split(/([{}])/);
    let test = ALWAYS;
    for (const part of scopes) {
      if (part === "{") open.push((open.at(-1) ?? outer).and(test));
      else if (part === "}") open.pop();
      test = part === "{" || part === "}" ? ALWAYS : scopeOf(builder, part);
    }
    if (!statement) continue;
    const when = (open.at(-1) ?? outer).and(test);
    const [whole, variable, included] = statement;
    const words = wordsIn(file, line, statement.index + whole.length);
    if (included) {
      const at = wordsIn(file, line, statement.index)[0]?.at;
      const inner =
        depth < MAX_DEPTH ? builder.open(resolveFrom(dirname(file.path), locate(included.trim()))) : undefined;
      if (inner) readFile(builder, inner, folder, when, depth + 1);
      else if (when.truth !== NO && at) {
        const cause = depth < MAX_DEPTH ? `includes ${included.trim()}, which was not found` : "nests too deeply";
        builder.skipFolder(at, cause, folder);
      }
    } else if (variable === "DEFINES") for (const { text } of words) builder.macros.add(text.split("=")[0]!);
    else if (/SOURCES$/.test(variable!)) {
      for (const word of words) listWord(builder, folder, { ...word, text: locate(word.text) }, when.and(removes));
    }
    if (words.at(-1)?.text === "}") open.pop();
  }
}

function scopeOf(builder: BuildModelBuilder, written: string): PresenceCondition {
  const label = written.trim().replace(/:$/, "");
  if (label === "") return ALWAYS;
  const name = label.replace(/^!/, "");
  const holds = qmakeScopeHolds(builder.configuration.platform, name);
  return builder.branches.shared(holds === undefined ? MAYBE : holds === (name === label) ? YES : NO, label);
}

function listWord(
  builder: BuildModelBuilder,
  folder: string,
  { text, at }: ScannedWord,
  when: PresenceCondition,
): void {
  const pattern = /^\$\$files\("?([^",)]+)"?\)$/.exec(text)?.[1] ?? text;
  const fixedEnd = /\$\$[^/]+\/([^$*]+)$/.exec(pattern)?.[1];
  if (fixedEnd !== undefined && isSource(fixedEnd)) listEndingWith(builder, folder, fixedEnd, at, when);
  else if (pattern.includes("$")) builder.markUnread(folder);
  else if (hasWildcard(pattern)) listMatches(builder, builder.tree.glob(resolveFrom(folder, pattern) ?? ""), at, when);
  else if (isSource(pattern)) listNamed(builder, folder, pattern, at, when);
}
