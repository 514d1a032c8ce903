// The sources that qmake projects name.
import { basename, dirname } from "../../base/paths.js";
import { MAYBE, NO, YES } from "../../base/truth.js";
import { qmakeScopeHolds } from "../../toolchain/qmake-platform.js";
import type { Draft } from "../draft.js";
import { hasWildcard } from "../file-tree.js";
import { isSource } from "../file-types.js";
import { ALWAYS, type Guard } from "../guard.js";
import type { BuildFile } from "../origin.js";
import { absolute, follow } from "../paths.js";
import { listEndingWith, listNamed, listPicked } from "./named.js";
import { logicalLines, type Token, wordsIn } from "./tokens.js";

const MAX_DEPTH = 20;

export function readQmake(draft: Draft, paths: readonly string[]): void {
  const isSingle = paths.filter((path) => path.endsWith(".pro")).length === 1;
  for (const path of paths.toSorted((a, b) => Number(a.endsWith(".pri")) - Number(b.endsWith(".pri")))) {
    const file = draft.hasOpened(path) ? undefined : draft.open(path);
    const isBuilt = path.endsWith(".pro") && (isSingle || path === draft.entry);
    if (file) readFile(draft, file, dirname(path), isBuilt ? ALWAYS : draft.branches.unknown(basename(path)), 0);
  }
}

function readFile(draft: Draft, file: BuildFile, folder: string, outer: Guard, depth: number): void {
  const open: Guard[] = [];
  const locate = (text: string): string =>
    text.replace(/\$\$\{?PWD\b\}?/, absolute(dirname(file.path))).replace(/\$\$\{?_PRO_FILE_PWD_\}?/, absolute(folder));
  const removes = /SOURCES\s*-=/.test(file.text) ? draft.branches.unknown("SOURCES -=") : ALWAYS;
  for (const line of logicalLines(file)) {
    draft.budget.spend(10);
    const statement = /\b(\w+)\s*[+*]?=|\binclude\s*\(\s*"?([^")]+)/.exec(line.text);
    const scopes = line.text.slice(0, statement?.index).split(/([{}])/);
    let test = ALWAYS;
    for (const part of scopes) {
      if (part === "{") open.push((open.at(-1) ?? outer).and(test));
      else if (part === "}") open.pop();
      test = part === "{" || part === "}" ? ALWAYS : scopeOf(draft, part);
    }
    if (!statement) continue;
    const when = (open.at(-1) ?? outer).and(test);
    const [whole, variable, included] = statement;
    const words = wordsIn(file, line, statement.index + whole.length);
    if (included) {
      const inner = depth < MAX_DEPTH ? draft.open(follow(dirname(file.path), locate(included.trim()))) : undefined;
      if (inner) readFile(draft, inner, folder, when, depth + 1);
    } else if (variable === "DEFINES") for (const { text } of words) draft.macros.add(text.split("=")[0]!);
    else if (/SOURCES$/.test(variable!)) {
      for (const word of words) listWord(draft, folder, { ...word, text: locate(word.text) }, when.and(removes));
    }
    if (words.at(-1)?.text === "}") open.pop();
  }
}

function scopeOf(draft: Draft, written: string): Guard {
  const label = written.trim().replace(/:$/, "");
  if (label === "") return ALWAYS;
  const name = label.replace(/^!/, "");
  const holds = qmakeScopeHolds(draft.configuration.platform, name);
  return draft.branches.shared(holds === undefined ? MAYBE : holds === (name === label) ? YES : NO, label);
}

function listWord(draft: Draft, folder: string, { text, at }: Token, when: Guard): void {
  const pattern = /^\$\$files\("?([^",)]+)"?\)$/.exec(text)?.[1] ?? text;
  const fixedEnd = /\$\$[^/]+\/([^$*]+)$/.exec(pattern)?.[1];
  if (fixedEnd !== undefined && isSource(fixedEnd)) listEndingWith(draft, folder, fixedEnd, at, when);
  else if (pattern.includes("$")) draft.leaveUnread(folder);
  else if (hasWildcard(pattern)) listPicked(draft, draft.tree.glob(follow(folder, pattern) ?? ""), at, when);
  else if (isSource(pattern)) listNamed(draft, folder, pattern, at, when);
}
