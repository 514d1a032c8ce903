// Edits that add, respell or remove an include.
import { type Edit, insertLines, replaceLines } from "../../base/edits.js";
import { basename, dirname, isInside, relative, stem } from "../../base/paths.js";
import type { Project } from "../../delta/index.js";
import type { Fix, Provider } from "../../diagnose/index.js";
import { type Include, type Inclusion, inclusionsIn, targetOf } from "../../preprocess/index.js";
import type { FileInUnit } from "../../sema/index.js";
import { type Directive, isPragmaOnce, Lexer, spelling } from "../../syntax/index.js";
import { code } from "../words.js";

/** Headers that must stay first, because they configure the headers after them. */
const COMES_FIRST = /^(config|.*[-_]config|pch|stdafx|precomp\w*|Python|fmacros|features?)\.\w+$/i;
/** Generated headers that must stay last, such as those of Qt's moc and Unreal. */
const COMES_LAST = /\.(moc|generated\.h)$|^moc_/;

/** A fix that includes the provider. Returns undefined if the provider is not a header, or would close a cycle. */
export function includeFix(project: Project, file: FileInUnit, provider: Provider): Fix | undefined {
  const include = includeFor(project, file, provider);
  if (!include) return undefined;
  const { files } = file.unit;
  const safe = provider.kind === "library" || files.guard(provider.path).kind !== "none";
  return { safe, title: `Add ${code(`#include ${spelling(include)}`)}`, edits: [addInclude(file, include)] };
}

/** The include that reaches the provider. Returns undefined in the same cases as `includeFix`. */
export function includeFor(project: Project, file: FileInUnit, provider: Provider): Include | undefined {
  if (provider.kind === "library") return { name: provider.header, angled: true };
  const { graph } = project;
  if (provider.kind === "definition" || graph.reachedFrom([provider.path], { sureOnly: true }).has(file.instance.path))
    return undefined;
  return spellingFor(project, file, (provider.through ?? provider.path).replace(/(\.h\w*)\.(in|cmake)$/, "$1"));
}

/**
 * Spells an include of `target` like the file's other includes, provided that its compile commands find it that way.
 * Otherwise the spelling is relative to the file.
 */
export function spellingFor(project: Project, { unit, instance }: FileInUnit, target: string): Include {
  const { trace, command } = unit;
  const dir = dirname(instance.path);
  const spellingLike = (inclusion: Inclusion): Include[] => {
    const path = targetOf(inclusion);
    const { name, angled } = inclusion.include;
    if (!path?.endsWith(name) || (inclusion.resolution.kind === "project" && inclusion.resolution.fault)) return [];
    const root = path.slice(0, -name.length).replace(/\/$/, "");
    const isByOwnFolder = !angled && root === dirname(inclusion.from.path);
    return isInside(target, root) && (!isByOwnFolder || root === dir)
      ? [{ name: root ? target.slice(root.length + 1) : target, angled }]
      : [];
  };
  const candidates = [
    ...inclusionsIn(trace, instance.path).flatMap(spellingLike),
    ...(dirname(target) === dir ? [{ name: basename(target) }] : []),
    ...trace.inclusions.flatMap(spellingLike),
    ...project.resolver
      .searchPath(command)
      .filter((root) => isInside(target, root))
      .map((root) => ({ name: relative(root, target) })),
  ];
  const commands = [command, ...project.commands.reaching(instance.path)];
  const finds = (include: Include): boolean =>
    commands.every((each) => {
      const found = project.resolver.resolve(instance.path, include, each);
      return found.kind === "project" && found.path === target && !found.fault && !found.ambiguousWith;
    });
  return candidates.find(finds) ?? { name: relative(dir, target) };
}

/** Adds an include at the top of the file, among the others of its kind (`<>` or `""`), in order if they are sorted. */
export function addInclude({ unit, instance }: FileInUnit, include: Include): Edit {
  const { files } = unit;
  const { path, scan } = instance;
  const guard = files.guard(path);
  const text = `#include ${spelling(include)}`;
  const top: Directive[] = [];
  const start = guard.kind === "macro" ? guard.open + 1 : 0;
  for (let at = start, depth = 0; at < scan.directives.length; at++) {
    const directive = scan.directives[at]!;
    if (directive.codeBefore) break;
    if (directive.kind === "endif" && depth-- === 0) break;
    if (directive.kind === "if") depth++;
    if (depth === 0) top.push(directive);
  }

  const includes = top.filter(({ kind, name }) => kind === "include" && !COMES_LAST.test(basename(name)));
  // The new include goes below the guard, feature-test macros, configuration headers and the source's own header.
  const lastFixed = top.findLast(
    (each) =>
      isPragmaOnce(each) ||
      (guard.kind === "macro" && each === scan.directives[guard.define ?? -1]) ||
      (each.kind === "define" && /^_|_(SOURCE|IMPLEMENTATION)$|^NOMINMAX$/.test(each.name)) ||
      (each.kind === "include" &&
        (COMES_FIRST.test(basename(each.name)) || (each === includes[0] && stem(each.name) === stem(path)))),
  );
  const free = includes.filter(({ line }) => line > (lastFixed?.line ?? 0));
  const group = free.filter(({ angled }) => Boolean(angled) === Boolean(include.angled));
  const isSorted = group.every((each, i) => i === 0 || group[i - 1]!.name <= each.name);
  const next = isSorted ? group.find(({ name }) => name > include.name) : undefined;
  if (next) return insertLines(path, next.line, [text]);
  if (group.length > 0) return insertLines(path, group.at(-1)!.endLine + 1, [text]);
  if (include.angled && free[0]) return insertLines(path, free[0].line, [text, ""]);

  const last = free.at(-1) ?? lastFixed ?? (guard.kind === "macro" ? scan.directives[guard.open] : undefined);
  if (!last) return insertLines(path, firstLineBelowComments(files.lines(path)), [text, ""]);
  const joins = last.kind === "include" && Boolean(last.angled) === Boolean(include.angled);
  return insertLines(path, last.endLine + 1, joins ? [text] : ["", text]);
}

/** The first line below the comments that open a file and the blank line after them. */
export function firstLineBelowComments(lines: readonly string[]): number {
  const text = lines.join("\n");
  let line = 1;
  for (const lexer = new Lexer(text); lexer.next() && lexer.kind === "comment";) {
    const blankLines = /^[ \t]*\n(?:[ \t]*\n)+/.exec(text.slice(lexer.end))?.[0];
    if (blankLines) line = lexer.line + (text.slice(lexer.start, lexer.end) + blankLines).split("\n").length - 1;
  }
  return line;
}

/** A fix that changes how an include is spelt. Returns undefined if the old spelling is not in the directive's text. */
export function respell({ unit, instance }: FileInUnit, inclusion: Inclusion, include: Include): Fix | undefined {
  const { line, endLine } = instance.scan.directives[inclusion.directive]!;
  const old = spelling(inclusion.include);
  const lines = unit.files.lines(instance.path).slice(line - 1, endLine);
  const offset = lines.findIndex((text) => text.includes(old));
  if (offset < 0) return undefined;
  const start = { line: line + offset, column: lines[offset]!.indexOf(old) + 1 };
  const edit = {
    path: instance.path,
    start,
    end: { ...start, column: start.column + old.length },
    text: spelling(include),
  };
  return { safe: true, title: `Write ${code(spelling(include))}`, edits: [edit] };
}

export function replaceDirective({ instance }: FileInUnit, directive: number, lines: readonly string[]): Edit {
  const { line, endLine } = instance.scan.directives[directive]!;
  return replaceLines(instance.path, line, endLine, lines);
}

export const removeDirective = (file: FileInUnit, directive: number): Edit => replaceDirective(file, directive, []);
