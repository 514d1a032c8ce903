// Every edit of each kind that a file offers.
import { posix } from "node:path";
import type { Files } from "./files.js";
import type { Outline, Span, Statement } from "./outline.js";

export interface Splice extends Span {
  readonly path: string;
  readonly text: string;
}

export interface Edit {
  readonly description: string;
  readonly splices: readonly Splice[];
  readonly rename?: { readonly from: string; readonly to: string };
  /** Places that the edit leaves wrong without touching them. A finding there is on the edit too. */
  readonly stale?: readonly (Span & { readonly path: string })[];
}

export interface Sources {
  readonly files: Files;
  /** The files that the build reads. */
  readonly outlines: ReadonlyMap<string, Outline>;
}

type Finder = (path: string, outline: Outline, sources: Sources) => Edit[];

export const FINDERS = {
  "remove-include": (path, { includes }) => includes.map((line) => removal(path, line.name, line)),
  "remove-guard": removeGuard,
  "remove-inline": removeInline,
  "remove-extern": removeExtern,
  "remove-declaration": removeStatements("prototype", "declaration"),
  "remove-definition": removeStatements("function", "variable"),
  "remove-build-entry": removeBuildEntry,
  "swap-includes": swapIncludes,
  "rename-header": renameHeader,
  "forward-declare": forwardDeclare,
  "move-body": moveBody,
} satisfies Record<string, Finder>;

export type Kind = keyof typeof FINDERS;

const isHeader = (path: string): boolean => /\.(?:h|hh|hpp|hxx)$/.test(path);
const isBuildFile = (path: string): boolean => /(?:^|\/)(?:CMakeLists\.txt|[Mm]akefile|.*\.(?:cmake|mk))$/.test(path);
const names = (include: string, path: string): boolean => `/${path}`.endsWith(`/${include.replace(/^(\.\.?\/)+/, "")}`);
const escape = (text: string): string => text.replace(/[^\w/]/g, "\\$&");

function removal(path: string, description: string, ...spans: readonly Span[]): Edit {
  return { description, splices: spans.map(({ start, end }) => ({ path, start, end, text: "" })) };
}

function spanOf(match: RegExpExecArray, offset = 0): Span {
  return { start: offset + match.index, end: offset + match.index + match[0].length };
}

/** With the rest of its last line, where that is empty. */
function wholeLines(text: string, { start, end }: Span): Span {
  return { start, end: end + (/^[ \t]*\r?\n/.exec(text.slice(end, end + 80))?.[0].length ?? 0) };
}

function removeGuard(path: string, { guard }: Outline, { files }: Sources): Edit[] {
  if (guard.length === 0) return [];
  return [{ ...removal(path, "guard", ...guard), stale: [{ path, start: 0, end: files.get(path)!.length }] }];
}

function removeInline(path: string, { statements }: Outline): Edit[] {
  const keywords = [/\b(?:inline|\w*_INLINE)\s+/, /\bstatic\s+(?:inline|\w*_INLINE)\s+/];
  return statements.flatMap(({ kind, name, head, start }) =>
    keywords.flatMap((pattern) => {
      const match = kind === "function" && isHeader(path) && pattern.exec(head);
      return match ? [removal(path, `${match[0].trim()} of ${name}`, spanOf(match, start))] : [];
    }),
  );
}

function removeExtern(path: string, { statements, linkageBlocks }: Outline): Edit[] {
  const keywords = statements.flatMap(({ name, head, start }) => {
    const match = /\bextern\s+(?:"C"\s+)?(?!template)/.exec(head);
    return match ? [removal(path, `extern of ${name}`, spanOf(match, start))] : [];
  });
  const blocks = linkageBlocks.map((block) => ({
    ...removal(path, 'extern "C" block', ...block),
    stale: [{ path, start: block[0]!.start, end: block[1]!.end }],
  }));
  return [...keywords, ...blocks];
}

function removeStatements(...kinds: Statement["kind"][]): Finder {
  return (path, { statements }, { files }) =>
    statements
      .filter(({ kind, name }) => kinds.includes(kind) && name !== "main")
      .map((statement) => removal(path, statement.name, wholeLines(files.get(path)!, statement)));
}

/** The words of build files that name this file, or with `pattern`, something derived from it. */
function listings(path: string, files: Files, pattern: string): (Span & { path: string })[] {
  return [...files].flatMap(([buildFile, text]) => {
    if (!isBuildFile(buildFile) || !path.startsWith(posix.dirname(buildFile).replace(/^\.$/, ""))) return [];
    return [...text.matchAll(new RegExp(`(?<=[\\s(])(?<!#.*)(?:[\\w./]*/)?${pattern}(?=[\\s)])`, "g"))]
      .filter(([word]) => names(posix.join(posix.dirname(word), posix.basename(path)), path))
      .map((match) => ({ path: buildFile, ...spanOf(match) }));
  });
}

function removeBuildEntry(path: string, _: Outline, { files }: Sources): Edit[] {
  if (isHeader(path)) return [];
  const { name, ext } = posix.parse(path);
  return listings(path, files, `${escape(name)}(?:${escape(ext)}|\\.o)`).map((word) => removal(word.path, path, word));
}

function swapIncludes(path: string, { includes }: Outline, { files }: Sources): Edit[] {
  const text = files.get(path)!;
  return includes.slice(1).flatMap((second, index) => {
    const first = includes[index]!;
    const between = text.slice(first.end, second.start);
    if (between.trim() !== "") return [];
    const swapped = text.slice(second.start, second.end) + between + text.slice(first.start, first.end);
    const splice = { path, start: first.start, end: second.end, text: swapped };
    return [{ description: `${first.name} and ${second.name}`, splices: [splice] }];
  });
}

/** The author updates every mention, every mention but one, or none. */
function renameHeader(path: string, _: Outline, { files, outlines }: Sources): Edit[] {
  if (!isHeader(path)) return [];
  const { dir, name, ext, base } = posix.parse(path);
  const renamed = `${name}_v2${ext}`;
  const includers = [...outlines].flatMap(([includer, { includes }]) =>
    includes.filter((line) => names(line.name, path)).map(({ start, end }) => ({ path: includer, start, end })),
  );
  const mentions = [...includers, ...listings(path, files, escape(base))];
  return [[], mentions, ...includers.slice(0, 2).map((includer) => [includer])].map((stale) => ({
    description: `${mentions.length - stale.length} of ${mentions.length} mentions updated`,
    rename: { from: path, to: posix.join(dir, renamed) },
    stale,
    splices: mentions
      .filter((mention) => !stale.includes(mention))
      .map((at) => ({ ...at, text: files.get(at.path)!.slice(at.start, at.end).replace(base, renamed) })),
  }));
}

function forwardDeclare(path: string, { includes }: Outline, { files, outlines }: Sources): Edit[] {
  return includes.flatMap(({ name, start, end }) => {
    const target = [...outlines].find(([candidate]) => names(name, candidate))?.[1];
    const used = (target?.statements ?? []).filter(
      (statement) => statement.kind === "class" && new RegExp(`\\b${statement.name}\\b`).test(files.get(path)!),
    );
    if (used.length === 0) return [];
    const text = used.map((statement) => `${forwardDeclarationOf(statement)}\n`).join("");
    return [{ description: name, splices: [{ path, start, end, text }] }];
  });
}

function forwardDeclarationOf({ name, head, namespaces }: Statement): string {
  const declaration = head.startsWith("typedef")
    ? `typedef struct ${name} ${name};`
    : `${head.startsWith("class") ? "class" : "struct"} ${name};`;
  return namespaces.reduceRight((inner, namespace) => `namespace ${namespace} { ${inner} }`, declaration);
}

/** A function's body replaces its prototype. A member's goes below its class. */
function moveBody(path: string, { statements }: Outline, { files, outlines }: Sources): Edit[] {
  if (isHeader(path)) return [];
  const text = files.get(path)!;
  const declarations = [...outlines]
    .filter(([header]) => isHeader(header))
    .flatMap(([header, outline]) => outline.statements.map((statement) => ({ header, ...statement })));

  return statements.flatMap((definition) => {
    if (definition.kind !== "function" || /\bstatic\b/.test(definition.head)) return [];
    const [owner, member] = definition.name.split("::");
    const home = declarations.find(
      ({ kind, name, namespaces }) =>
        kind === (member ? "class" : "prototype") &&
        name === owner &&
        namespaces.join() === definition.namespaces.join(),
    );
    if (!home) return [];
    const body = text.slice(definition.start, definition.end);
    const insertion = { path: home.header, start: member ? home.end : home.start, end: home.end };
    const { splices } = removal(path, "", wholeLines(text, definition));
    return [
      { description: definition.name, splices: [{ ...insertion, text: member ? `\n\n${body}` : body }, ...splices] },
    ];
  });
}
