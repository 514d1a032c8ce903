// Lists the sources that Automake files name. Whatever `configure` decides is unknown.
import { dirname } from "../../base/paths.js";
import type { BuildFile } from "../build-file.js";
import type { BuildModelBuilder } from "../build-model-builder.js";
import { isSource } from "../file-types.js";
import { absolute, child, resolve, resolveFrom } from "../paths.js";
import { ALWAYS, type PresenceCondition } from "../presence-condition.js";
import { listEndingWith, listNamed } from "./listings.js";
import { logicalLines, type ScannedWord, wordsIn } from "./tokens.js";

export function readAutomake(builder: BuildModelBuilder, paths: readonly string[]): void {
  const reached = new Map<string, PresenceCondition>([[dirname(builder.entry), ALWAYS]]);
  for (const path of paths) {
    const file = builder.open(path);
    if (!file) continue;
    const folder = dirname(path);
    if (!path.endsWith(".am")) {
      readConfigure(builder, file);
      continue;
    }
    const variables: AutomakeVariables = new Map();
    collect(
      builder,
      file,
      folder,
      reached.get(folder) ?? builder.branches.unknown(`SUBDIRS has ${folder}`),
      variables,
      0,
    );
    for (const { text, when } of expand(builder, variables, "SUBDIRS", 0))
      reached.set(resolveFrom(folder, text) ?? folder, when);
    listSources(builder, folder, variables);
  }
}

type AutomakeWord = ScannedWord & { readonly when: PresenceCondition };
type AutomakeVariables = Map<string, AutomakeWord[]>;

const MAX_DEPTH = 20;

function readConfigure(builder: BuildModelBuilder, { path, text }: BuildFile): void {
  for (const [, name] of text.matchAll(/AC_DEFINE\w*\(\s*\[?(\w+)/g)) builder.macros.add(name!);
  for (const [, name] of text.matchAll(/A[CM]_CONFIG_HEADERS?\(\s*\[?([\w./-]+)/g)) {
    const output = resolve(absolute(dirname(path)), name!);
    builder.addGenerated(output, `${output}.in`);
  }
}

function collect(
  builder: BuildModelBuilder,
  file: BuildFile,
  folder: string,
  outer: PresenceCondition,
  variables: AutomakeVariables,
  depth: number,
): void {
  const open: PresenceCondition[] = [];
  const fragment = dirname(file.path).slice(folder.length).replace(/^\//, "") || ".";
  for (const line of logicalLines(file)) {
    builder.budget.spend(10);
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
    } else if (directive === "if") open.push(when.and(builder.branches.unknown(operand)));
    else if (directive === "else") open.push((open.at(-2) ?? outer).unless(open.pop() ?? outer));
    else if (directive === "endif") open.pop();
    else if (directive === "include") {
      const included =
        depth < MAX_DEPTH
          ? builder.open(pathOf(builder, folder, operand.replace(/%(D|reldir)%/, fragment)))
          : undefined;
      if (included) collect(builder, included, folder, when, variables, depth + 1);
      else {
        const cause = depth < MAX_DEPTH ? `includes ${operand}, which was not found` : "nests too deeply";
        builder.skipFolder(wordsIn(file, line, 0)[0]!.at, cause, folder);
      }
    } else {
      const made = /^([\w./-]+)\s*:/.exec(line.text)?.[1];
      if (made && isSource(made)) builder.addGenerated(resolve(absolute(folder), made));
    }
  }
}

const withFolders = (builder: BuildModelBuilder, written: string): string =>
  written.replace(/^\$[({]srcdir[)}]/, ".").replace(/^\$[({]top_srcdir[)}]/, absolute(dirname(builder.entry)));
const pathOf = (builder: BuildModelBuilder, folder: string, written: string): string | undefined =>
  resolveFrom(folder, withFolders(builder, written));

function expand(builder: BuildModelBuilder, variables: AutomakeVariables, name: string, depth: number): AutomakeWord[] {
  return (variables.get(name) ?? []).flatMap((word) => {
    builder.budget.spend(5);
    const inner = /^\$[({](\w+)[)}]$/.exec(word.text)?.[1];
    if (inner === undefined || !variables.has(inner)) return word;
    if (depth >= MAX_DEPTH) {
      builder.skipFolder(word.at, "has variables that nest too deeply", dirname(word.at.file.path));
      return word;
    }
    return expand(builder, variables, inner, depth + 1).map((one) => ({ ...one, when: one.when.and(word.when) }));
  });
}

function listSources(builder: BuildModelBuilder, folder: string, variables: AutomakeVariables): void {
  const wordsOf = (pattern: RegExp): (AutomakeWord & { name: string })[] =>
    [...variables.keys()]
      .filter((name) => pattern.test(name))
      .flatMap((name) => expand(builder, variables, name, 0).map((word) => ({ ...word, name })));
  for (const { text } of wordsOf(/^(BUILT_SOURCES|nodist_.*)$/)) builder.addGenerated(resolve(absolute(folder), text));
  if (wordsOf(/_(LIBADD|LDADD)$|^LDADD$/).some(({ text }) => /OBJS|\.l?o$/.test(text))) builder.markUnread(folder);
  const built = new Map<string, PresenceCondition>();
  for (const { text, at, when, name } of wordsOf(/_(PROGRAMS|(LT)?LIBRARIES)$/)) {
    const prefix = text.replace(/\$[({]EXEEXT[)}]/, "").replace(/[^\w@]/g, "_");
    const condition = /^(check|EXTRA)_/.test(name) ? when.and(builder.branches.unknown(name)) : when;
    built.set(prefix, condition);
    // A program `foo` without `foo_SOURCES` is built from the source with its own name, such as `foo.c`.
    const implied = [".c", ".cc", ".cpp"]
      .map((extension) => child(folder, text + extension))
      .find((path) => builder.tree.has(path));
    if (implied && !variables.has(`${prefix}_SOURCES`)) builder.addListing(implied, at, condition);
  }
  for (const { text, at, when, name } of wordsOf(/^(?!BUILT_|nodist_).+_SOURCES$/)) {
    const condition = when.and(built.get(name.replace(/^dist_|_SOURCES$/g, "")) ?? builder.branches.unknown(name));
    const written = withFolders(builder, text);
    const fixedEnd = /[)}@]\/([^$@]+)$/.exec(written)?.[1];
    if (!/[$@]/.test(written)) {
      if (isSource(written)) listNamed(builder, folder, written, at, condition);
    } else if (fixedEnd === undefined) builder.markUnread(folder);
    else if (isSource(fixedEnd)) listEndingWith(builder, folder, fixedEnd, at, condition);
  }
}
