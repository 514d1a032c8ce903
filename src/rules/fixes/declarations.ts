// Edits to declarations: a specifier, a prototype, a definition that moves to a source.
import { type Edit, insertLines, lineStarts, positionAt, replaceLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { stem } from "../../base/paths.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import type { Fix } from "../../diagnose/finding.js";
import type { Files } from "../../index/files.js";
import { entityOf } from "../../link/symbols.js";
import type { Sighting } from "../../sema/translation-unit.js";
import { branchesAround } from "../../syntax/directives.js";
import type { Span } from "../../syntax/facts.js";
import { code } from "../words.js";

export function replaceRange(files: Files, path: string, from: number, to: number, text: string): Edit {
  const starts = lineStarts(files.text(path));
  return { path, start: positionAt(starts, from), end: positionAt(starts, to), text };
}

export const textBetween = ({ translation, visit }: Sighting, from: number, to: number): string =>
  translation.files.text(visit.path).slice(from, to);

/** Puts specifiers before a declaration, in the place of the `extern` or `static` that it starts with. */
export function setSpecifiers(sighting: Sighting, span: Span, specifiers: string): Edit {
  const old = /^(extern(?!\s*")|static)\s+/.exec(textBetween(sighting, span.start, span.end))?.[0] ?? "";
  return replaceRange(
    sighting.translation.files,
    sighting.visit.path,
    span.start,
    span.start + old.length,
    `${specifiers} `,
  );
}

/** Takes the whole lines where nothing else stands on them. */
export function removeDeclaration(sighting: Sighting, { start, end }: Span): Edit {
  const { files } = sighting.translation;
  const edit = replaceRange(files, sighting.visit.path, start, end, "");
  const lines = files.lines(edit.path);
  const rest =
    lines[edit.start.line - 1]!.slice(0, edit.start.column - 1) + lines[edit.end.line - 1]!.slice(edit.end.column - 1);
  return rest.trim() ? edit : replaceLines(edit.path, edit.start.line, edit.end.line, []);
}

/** A declaration for a definition, on one line. */
export function prototypeOf(sighting: Sighting): string | undefined {
  const { span, kind, static: isStatic, template } = sighting.declaration;
  if (!span?.alone || span.classBody || template || (kind === "variable" && isStatic)) return undefined;
  const head = textBetween(sighting, span.start, span.declaratorEnd);
  if (/\/\/|#/.test(head) || (kind === "function" && head.includes("="))) return undefined;
  return `${kind === "variable" && !head.startsWith("extern") ? "extern " : ""}${head.replace(/\s+/g, " ")};`;
}

export function inNamespace(scope: string, text: string): string {
  return scope ? scope.split("::").reduceRight((inner, name) => `namespace ${name} { ${inner} }`, text) : text;
}

/** Whether it stands under an `#if` that is not its file's guard. */
export function isConditional({ translation, visit, declaration }: Sighting): boolean {
  const guard = translation.files.guard(visit.path);
  return branchesAround(visit.scan, declaration.segment).some(
    (branch) => guard.kind !== "macro" || guard.open !== branch,
  );
}

/** Leaves `extern` in the header, and puts the definition at the end of the source that belongs to it. */
export function moveVariableFix(project: Project, sighting: Sighting): Fix | undefined {
  const { visit, declaration } = sighting;
  const { span, type, qualifier } = declaration;
  if (
    !span?.alone ||
    declaration.template ||
    declaration.unnamed ||
    isConditional(sighting) ||
    type?.name === "auto" ||
    type?.name.endsWith("'")
  )
    return undefined;
  const units = project.commands.reaching(visit.path).filter(({ path }) => isSourceName(path));
  const owner =
    units.find(({ path, built }) => stem(path) === stem(visit.path) && built === YES) ??
    units.find(({ built }) => built === YES);
  if (
    !owner ||
    !project.ownership.isReviewed(owner.path) ||
    !project.graph.reachedFrom([owner.path], true).has(visit.path)
  )
    return undefined;

  const [bodyStart, bodyEnd] = span.classBody ?? [span.start, span.start];
  const written = span.classBody
    ? textBetween(sighting, span.start, bodyStart).trimEnd() + textBetween(sighting, bodyEnd, span.end)
    : textBetween(sighting, span.start, span.end);
  const definition = inNamespace(declaration.scope, written.replace(/^(static|extern)\s+/, ""));
  const inHeader = qualifier
    ? [removeDeclaration(sighting, span)]
    : [
        setSpecifiers(sighting, span, "extern"),
        ...(declaration.initialized
          ? [replaceRange(project.files, visit.path, span.declaratorEnd, span.end, ";")]
          : []),
      ];
  const inSource = insertLines(owner.path, project.files.lines(owner.path).length + 1, ["", definition]);

  const isInEveryProgram = units.every(({ path }) =>
    project.programs.containing(path).every((program) => program.members.get(owner.path)?.active === YES),
  );
  const losesSize = /\[\s*\]/.test(textBetween(sighting, declaration.at, span.declaratorEnd));
  const losesMacro = visit.scan.directives.some(({ kind, name }) => kind === "undef" && written.includes(name));
  const safe = isInEveryProgram && !losesSize && !losesMacro && !entityOf(sighting).isInternal;
  return { safe, title: `Define ${code(declaration.name)} in ${code(owner.path)}`, edits: [...inHeader, inSource] };
}
