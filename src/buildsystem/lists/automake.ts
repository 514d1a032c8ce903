// The sources that Automake files name. What configure decides is unknown.
import { dirname } from "../../base/paths.js";
import type { Draft } from "../draft.js";
import { isSource } from "../file-types.js";
import { ALWAYS, type Guard } from "../guard.js";
import type { BuildFile } from "../origin.js";
import { absolute, child, follow, resolve } from "../paths.js";
import { listEndingWith, listNamed } from "./named.js";
import { logicalLines, type Token, wordsIn } from "./tokens.js";

type Word = Token & { readonly when: Guard };
type Variables = Map<string, Word[]>;

const MAX_DEPTH = 20;

export function readAutomake(draft: Draft, paths: readonly string[]): void {
  const reached = new Map<string, Guard>([[dirname(draft.entry), ALWAYS]]);
  for (const path of paths) {
    const file = draft.open(path);
    if (!file) continue;
    const folder = dirname(path);
    if (!path.endsWith(".am")) {
      readConfigure(draft, file);
      continue;
    }
    const variables: Variables = new Map();
    collect(draft, file, folder, reached.get(folder) ?? draft.branches.unknown(`SUBDIRS has ${folder}`), variables, 0);
    for (const { text, when } of expand(draft, variables, "SUBDIRS", 0))
      reached.set(follow(folder, text) ?? folder, when);
    listSources(draft, folder, variables);
  }
}

function readConfigure(draft: Draft, { path, text }: BuildFile): void {
  for (const [, name] of text.matchAll(/AC_DEFINE\w*\(\s*\[?(\w+)/g)) draft.macros.add(name!);
  for (const [, name] of text.matchAll(/A[CM]_CONFIG_HEADERS?\(\s*\[?([\w./-]+)/g)) {
    const output = resolve(absolute(dirname(path)), name!);
    draft.generate(output, `${output}.in`);
  }
}

function collect(
  draft: Draft,
  file: BuildFile,
  folder: string,
  outer: Guard,
  variables: Variables,
  depth: number,
): void {
  const open: Guard[] = [];
  const fragment = dirname(file.path).slice(folder.length).replace(/^\//, "") || ".";
  for (const line of logicalLines(file)) {
    draft.budget.spend(10);
    const when = open.at(-1) ?? outer;
    const [, directive, operand = ""] = /^(if|else|endif|include)\b\s*(\S*)/.exec(line.text) ?? [];
    const assignment = /^ *([\w%@]+)\s*[+:?]?=/.exec(line.text);
    if (assignment) {
      const words = wordsIn(file, line, assignment[0].length).map((word) => ({
        ...word,
        when,
        text: word.text.replace(/%(D|reldir)%/g, fragment),
      }));
      variables.set(assignment[1]!, [...(variables.get(assignment[1]!) ?? []), ...words]);
    } else if (directive === "if") open.push(when.and(draft.branches.unknown(operand)));
    else if (directive === "else") open.push((open.at(-2) ?? outer).unless(open.pop() ?? outer));
    else if (directive === "endif") open.pop();
    else if (directive === "include") {
      const included =
        depth < MAX_DEPTH ? draft.open(pathOf(draft, folder, operand.replace(/%(D|reldir)%/, fragment))) : undefined;
      if (included) collect(draft, included, folder, when, variables, depth + 1);
      else draft.leaveUnread(folder);
    } else {
      const made = /^([\w./-]+)\s*:/.exec(line.text)?.[1];
      if (made && isSource(made)) draft.generate(resolve(absolute(folder), made));
    }
  }
}

const withFolders = (draft: Draft, written: string): string =>
  written.replace(/^\$[({]srcdir[)}]/, ".").replace(/^\$[({]top_srcdir[)}]/, absolute(dirname(draft.entry)));
const pathOf = (draft: Draft, folder: string, written: string): string | undefined =>
  follow(folder, withFolders(draft, written));

function expand(draft: Draft, variables: Variables, name: string, depth: number): Word[] {
  return (variables.get(name) ?? []).flatMap((word) => {
    draft.budget.spend(5);
    const inner = /^\$[({](\w+)[)}]$/.exec(word.text)?.[1];
    if (inner === undefined || !variables.has(inner) || depth >= MAX_DEPTH) return word;
    return expand(draft, variables, inner, depth + 1).map((one) => ({ ...one, when: one.when.and(word.when) }));
  });
}

function listSources(draft: Draft, folder: string, variables: Variables): void {
  const wordsOf = (pattern: RegExp): (Word & { name: string })[] =>
    [...variables.keys()]
      .filter((name) => pattern.test(name))
      .flatMap((name) => expand(draft, variables, name, 0).map((word) => ({ ...word, name })));
  for (const { text } of wordsOf(/^(BUILT_SOURCES|nodist_.*)$/)) draft.generate(resolve(absolute(folder), text));
  if (wordsOf(/_(LIBADD|LDADD)$|^LDADD$/).some(({ text }) => /OBJS|\.l?o$/.test(text))) draft.leaveUnread(folder);
  const built = new Map<string, Guard>();
  for (const { text, at, when, name } of wordsOf(/_(PROGRAMS|(LT)?LIBRARIES)$/)) {
    const prefix = text.replace(/\$[({]EXEEXT[)}]/, "").replace(/[^\w@]/g, "_");
    const guard = /^(check|EXTRA)_/.test(name) ? when.and(draft.branches.unknown(name)) : when;
    built.set(prefix, guard);
    // A program with no list of sources is made from the source of its own name.
    const implied = [".c", ".cc", ".cpp"]
      .map((extension) => child(folder, text + extension))
      .find((path) => draft.tree.has(path));
    if (implied && !variables.has(`${prefix}_SOURCES`)) draft.list(implied, at, guard);
  }
  for (const { text, at, when, name } of wordsOf(/^(?!BUILT_|nodist_).+_SOURCES$/)) {
    const guard = when.and(built.get(name.replace(/^dist_|_SOURCES$/g, "")) ?? draft.branches.unknown(name));
    const written = withFolders(draft, text);
    const fixedEnd = /[)}@]\/([^$@]+)$/.exec(written)?.[1];
    if (!/[$@]/.test(written)) {
      if (isSource(written)) listNamed(draft, folder, written, at, guard);
    } else if (fixedEnd === undefined) draft.leaveUnread(folder);
    else if (isSource(fixedEnd)) listEndingWith(draft, folder, fixedEnd, at, guard);
  }
}
