// Edits to declarations: setting a specifier, writing a prototype, and moving a definition into a source.
import { type Edit, insertLines, lineStarts, positionAt, replaceLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/index.js";
import type { Fix } from "../../diagnose/index.js";
import type { Files } from "../../index/index.js";
import { findDefinitions, symbolOf } from "../../link/index.js";
import type { VisibleDeclaration } from "../../sema/index.js";
import { branchesAround, type Span } from "../../syntax/index.js";
import { code } from "../words.js";

/** An edit that replaces the text between two offsets of a file. */
export function replaceRange(files: Files, path: string, from: number, to: number, text: string): Edit {
  const starts = lineStarts(files.text(path));
  return { path, start: positionAt(starts, from), end: positionAt(starts, to), text };
}

export const textBetween = ({ unit, instance }: VisibleDeclaration, from: number, to: number): string =>
  unit.files.text(instance.path).slice(from, to);

/** Puts specifiers before a declaration, replacing a leading `extern` or `static`. `extern "C"` is kept. */
export function setSpecifiers(visible: VisibleDeclaration, span: Span, specifiers: string): Edit {
  const old = /^(extern(?!\s*")|static)\s+/.exec(textBetween(visible, span.start, span.end))?.[0] ?? "";
  return replaceRange(visible.unit.files, visible.instance.path, span.start, span.start + old.length, `${specifiers} `);
}

/** Removes a declaration, and its lines too if nothing else is on them. */
export function removeDeclaration(visible: VisibleDeclaration, { start, end }: Span): Edit {
  const { files } = visible.unit;
  const edit = replaceRange(files, visible.instance.path, start, end, "");
  const lines = files.lines(edit.path);
  const rest =
    lines[edit.start.line - 1]!.slice(0, edit.start.column - 1) + lines[edit.end.line - 1]!.slice(edit.end.column - 1);
  return rest.trim() ? edit : replaceLines(edit.path, edit.start.line, edit.end.line, []);
}

/**
 * A one-line declaration for a definition. Returns undefined if the text cannot simply be copied, as with a template, a
 * default argument or `int a, b;`.
 */
export function prototypeOf(visible: VisibleDeclaration): string | undefined {
  const { span, kind, static: isStatic, template } = visible.declaration;
  if (!span?.alone || span.classBody || template || (kind === "variable" && isStatic)) return undefined;
  const head = textBetween(visible, span.start, span.declaratorEnd);
  if (/\/\/|#/.test(head) || (kind === "function" && head.includes("="))) return undefined;
  return `${kind === "variable" && !head.startsWith("extern") ? "extern " : ""}${head.replace(/\s+/g, " ")};`;
}

/** Wraps text in its namespaces: the scope `a::b` gives `namespace a { namespace b { text } }`. */
export function inNamespace(scope: string, text: string): string {
  return scope ? scope.split("::").reduceRight((inner, name) => `namespace ${name} { ${inner} }`, text) : text;
}

/** Whether the declaration is under an `#if` other than its file's include guard. */
export function isConditional({ unit, instance, declaration }: VisibleDeclaration): boolean {
  const guard = unit.files.guard(instance.path);
  return branchesAround(instance.scan, declaration.segment).some(
    (branch) => guard.kind !== "macro" || guard.open !== branch,
  );
}

/**
 * Leaves an `extern` declaration in the header, and appends the definition to a source that includes the header,
 * preferably one with the same stem, unless a source defines it already.
 * Returns undefined if the variable cannot be moved or no source fits.
 */
export function moveVariableFix(project: Project, visible: VisibleDeclaration): Fix | undefined {
  const { instance, declaration } = visible;
  const { span, type, qualifier } = declaration;
  if (
    !span?.alone ||
    declaration.template ||
    declaration.inUnnamedNamespace ||
    isConditional(visible) ||
    type?.name === "auto" ||
    type?.name.endsWith("'")
  )
    return undefined;
  const commands = project.commands.reaching(instance.path).filter(({ path }) => isSourceName(path));
  const isInEveryProgram = (source: string): boolean =>
    commands.every(({ path }) =>
      project.programs.containing(path).every((program) => program.members.get(source)?.active === YES),
    );
  const symbol = symbolOf(visible);
  const existing = symbol.isInternal
    ? undefined
    : findDefinitions(project, symbol, undefined, isSourceName).definitions.find(
        (other) => !other.isInternal && other.name === symbol.name,
      );
  if (existing) {
    // Of two initializers, only the author knows which is right.
    if (declaration.initialized || qualifier) return undefined;
    const safe = isInEveryProgram(existing.visible.instance.path);
    return {
      safe,
      title: `Declare ${code(declaration.name)} ${code("extern")}`,
      edits: [setSpecifiers(visible, span, "extern")],
    };
  }
  const targetSource =
    commands.find(({ path, built }) => stem(path) === stem(instance.path) && built === YES) ??
    commands.find(({ built }) => built === YES);
  if (
    !targetSource ||
    !project.ownership.isReviewed(targetSource.path) ||
    !project.graph.reachedFrom([targetSource.path], { sureOnly: true }).has(instance.path)
  )
    return undefined;

  const [bodyStart, bodyEnd] = span.classBody ?? [span.start, span.start];
  const written = span.classBody
    ? textBetween(visible, span.start, bodyStart).trimEnd() + textBetween(visible, bodyEnd, span.end)
    : textBetween(visible, span.start, span.end);
  const definition = inNamespace(declaration.scope, written.replace(/^(static|extern)\s+/, ""));
  const inHeader = qualifier
    ? [removeDeclaration(visible, span)]
    : [
        setSpecifiers(visible, span, "extern"),
        ...(declaration.initialized
          ? [replaceRange(project.files, instance.path, span.declaratorEnd, span.end, ";")]
          : []),
      ];
  const inSource = insertLines(targetSource.path, project.files.lines(targetSource.path).length + 1, ["", definition]);

  // `int table[] = {1, 2};` becomes `extern int table[];`, on which `sizeof` fails.
  const losesSize = /\[\s*\]/.test(textBetween(visible, declaration.at, span.declaratorEnd));
  // The definition may use a macro that the header undefines further down.
  const losesMacro = instance.scan.directives.some(({ kind, name }) => kind === "undef" && written.includes(name));
  const safe = isInEveryProgram(targetSource.path) && !losesSize && !losesMacro && !symbol.isInternal;
  return {
    safe,
    title: `Define ${code(declaration.name)} in ${code(targetSource.path)}`,
    edits: [...inHeader, inSource],
  };
}
