// What a file's text alone rules out, so that it need not be parsed.
import { append, once, remember, take } from "../base/collections.js";
import { isOtherCode, isSourceName } from "../base/file-kinds.js";
import type { Project } from "../delta/project.js";
import { identifierOf } from "../syntax/facts.js";
import { PASTING } from "../syntax/name-hash.js";
import type { Files } from "./files.js";

/** What stands on a line before a name that is used, and not declared, there. */
const BEFORE_USE =
  /^\s*(\/\/|\/?\*[\s*]|#\s*include)|(\.|->|[!=]|\b(new|return|case))\s*$|(\breturn\b|\b(if|while|switch) *\()[^{};]*$/;
const MAX_LOOK_BACK = 200;

/** False when each mention of the name is plainly a use. */
export function mayDeclare({ files }: Project, path: string, name: string): boolean {
  const word = identifierOf(name);
  const text = files.text(path);
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + word.length)) {
    if (/[\w$]/.test((text[at - 1] ?? "") + (text[at + word.length] ?? ""))) continue;
    const near = text.slice(Math.max(at - MAX_LOOK_BACK, 0), at);
    const before = near.slice(near.lastIndexOf("\n") + 1);
    if (!BEFORE_USE.test(before) || /\*\/|^\s*\* *$/.test(before)) return true;
  }
  return false;
}

const knownLines = once<Files, Map<string, number[]>>(() => new Map());

/** The lines on which a word stands, but for those that start as a comment's do. */
export function linesNaming(files: Files, path: string, word: string): readonly number[] {
  return remember(knownLines(files), `${word} ${path}`, () => {
    const pattern = new RegExp(`^(?!\\s*(//|/?\\*)).*\\b${word.replaceAll("$", "\\$")}\\b`);
    const found: number[] = [];
    files.lines(path).forEach((line, i) => {
      if (line.includes(word) && pattern.test(line)) found.push(i + 1);
    });
    return found;
  });
}

const MAX_PIECES = 10;
const MAX_MACRO_CHAIN = 5;
const FEW_PASTING_FILES = 40;
const MAX_MACRO_USERS = 200;

/** The parts of a name that could have been a macro's argument, or have stood beside one in its body. */
export function piecesOf(name: string): string[] {
  const cuts = [
    0,
    ...Array.from(name.matchAll(/(?<=_)|(?=_)|(?<=[a-z])(?=[A-Z\d])/g), ({ index }) => index),
    name.length,
  ];
  const bounds = [
    ...new Set(cuts.length > MAX_PIECES ? [...cuts.slice(0, MAX_PIECES / 2), ...cuts.slice(-MAX_PIECES / 2)] : cuts),
  ];
  return bounds
    .flatMap((from, i) => bounds.slice(i + 1).map((to) => name.slice(from, to)))
    .filter((piece) => piece !== name && piece !== "_");
}

/** The files in which a macro may write the name at the top level: from its body, or pasted together. */
export function filesThatMayWrite(project: Project, name: string): string[] {
  const { files } = project;
  const pieces = piecesOf(name).map((piece) => files.mentioning(piece));
  const hasPiece = (path: string): boolean => pieces.some((users) => users.has(path));
  const defining = (paths: Iterable<string>, macrosIn: (path: string) => readonly string[]): string[] =>
    [...paths].slice(0, MAX_MACRO_USERS).flatMap(macrosIn);
  const usersOf = (first: readonly string[]): string[] => {
    const macros = new Set(first);
    for (let round = 0, fresh = first; round < MAX_MACRO_CHAIN; round++) {
      fresh = fresh
        .flatMap((macro) => defining(files.mentioning(macro), (path) => files.macrosNaming(path, macro)))
        .filter((macro) => !macros.has(macro) && macros.add(macro));
    }
    return [...macros].flatMap((macro) => topLevelUsers(project, macro));
  };
  const naming = defining(files.mentioning(name), (path) => files.macrosNaming(path, name));
  const pasters = files.mentioning(PASTING);
  const pasting = defining(
    [...pasters].filter((path) => pasters.size <= FEW_PASTING_FILES || hasPiece(path)),
    (path) => files.macrosPasting(path, name),
  );
  return [...new Set([...usersOf(naming), ...usersOf(pasting).filter(hasPiece)])];
}

const knownUsers = once<Project, Map<string, string[]>>(() => new Map());

/** The files with the macro on a line that is hardly indented. */
function topLevelUsers(project: Project, macro: string): string[] {
  const { files } = project;
  return remember(knownUsers(project), macro, () => {
    const use = new RegExp(`^( {0,2}|\\w.*\\W)${macro.replaceAll("$", "\\$")}\\b`, "m");
    return take(files.mentioning(macro), MAX_MACRO_USERS).filter(
      (path) => !isOtherCode(path) && use.test(files.text(path)),
    );
  });
}

const MAX_ASSEMBLY_FILES = 300;

/** The files that may define a symbol with no declarator of its name: in inline assembly, or by renaming another. */
export function filesThatMayHide(project: Project, name: string): string[] {
  const { files } = project;
  const renames = (path: string): boolean =>
    isSourceName(path) &&
    files.scan(path).directives.some(({ kind, text }) => kind === "define" && text.trim() === name);
  return [
    ...(hiddenNames(project).get(name) ?? []),
    ...[...files.mentioning(name)].slice(0, MAX_MACRO_USERS).filter(renames),
  ];
}

const hiddenNames = once(({ files, builds }: Project) => {
  const found = new Map<string, string[]>();
  for (const { entry, targets } of builds.systems) {
    for (const flags of new Set(targets.flatMap(({ sources }) => sources.map((source) => source.flags))))
      for (const value of flags.defines.values()) if (value && !found.has(value)) append(found, value, entry);
  }
  const withAssembly = new Set(["asm", "__asm", "__asm__"].flatMap((word) => [...files.mentioning(word)]));
  for (const path of [...withAssembly].slice(0, MAX_ASSEMBLY_FILES)) {
    for (const [, exported, label] of files
      .text(path)
      .matchAll(/\.(?:globa?l|weak|set|equ)(?:\s|\\t)+([\w$]+)|asm_*\s*\(\s*"([\w$]+)"\s*\)/g))
      append(found, exported ?? label!, path);
  }
  return found;
});
