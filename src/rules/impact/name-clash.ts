import { BoundedSearch } from "../../base/bounded-search.js";
import { filter, find, uniqueBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import { commandsAlsoReading, covers, type Project, type SuspectFile } from "../../delta/index.js";
import { compileWitness, type Diagnostic, editedHeaders, failure, mostSevere } from "../../diagnose/index.js";
import { declarationsIn, type FileInUnit, lookUp, usesIn, type UseSite } from "../../sema/index.js";
import { parseMacro, BUILTIN_TYPES, declaratorCandidates, lex, segmentAt } from "../../syntax/index.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, list } from "../words.js";

const BASE = {
  "radio.h": "#pragma once\n\nstruct Radio { int channel; };\n",
  "main.cpp": '#include "radio.h"\n\nenum class Outcome { SENT, TIMEOUT };\n\nint main() { return Radio{}.channel; }\n',
};
/** In how many translation units one file's use of one name is tried. They differ in the order of their includes. */
const MAX_UNITS = 100;
/** How many translation units may skip an `#if` branch before it is taken for one that the build does not compile. */
const SAMPLED_UNITS_PER_BRANCH = 12;

export const nameClash = defineRule({
  id: "name-clash",
  group: "Impact",
  severity: "error",
  docs: {
    summary: "A header gains a macro or an enumerator that breaks a name in another file.",
    symptom: "error: expected identifier before numeric constant",
    why: "A macro ignores scopes, so it rewrites every later declaration of that name. A plain enumerator hides a class of its name.",
    disableWhen: "Never: the compiler rejects it.",
    bad: {
      base: BASE,
      change: { "radio.h": "#pragma once\n\n#define TIMEOUT 250\n\nstruct Radio { int channel; };\n" },
    },
    good: {
      base: BASE,
      change: { "radio.h": "#pragma once\n\n#define RADIO_TIMEOUT 250\n\nstruct Radio { int channel; };\n" },
    },
  },
  *check(context) {
    const { project } = context;
    for (const file of editedHeaders(context)) {
      yield* macroClashes(project, file);
      if (file.unit.command.language === "c++") yield* enumeratorClashes(project, file);
    }
  },
});

interface BrokenUse extends FileInUnit {
  readonly line: number;
  readonly segment: number;
}

/** The other files that mention a name and may be read together with the header. */
function readersOf(project: Project, includers: () => Includers, header: string, name: string): string[] {
  return [...project.files.mentioning(name)].filter(
    (path) => path !== header && (includers().has(path) || project.commands.isHeader(path)),
  );
}

type Includers = ReadonlyMap<string, unknown>;

function lazyIncluders({ graph }: Project, header: string): () => Includers {
  let includers: Includers | undefined;
  return () => (includers ??= graph.reaching([header]));
}

/** A file's instances in the translation units that include the header too. Those of the default build come first. */
function* instancesBeside(project: Project, includers: Includers, path: string): Generator<FileInUnit> {
  for (const command of new BoundedSearch(commandsAlsoReading(project, includers, path), {
    limit: MAX_UNITS,
    candidates: "sources in which a new macro or enumerator may clash with one of its names",
    path,
    skipped: project.skipped,
  })) {
    const unit = project.units.get(command);
    for (const instance of unit.instancesOf(path)) yield { unit, instance };
  }
}

/**
 * Reports new macros that rewrite a declaration in another file:
 *   #define TIMEOUT 250
 *   enum class Outcome { SENT, TIMEOUT };
 */
function* macroClashes(project: Project, { suspect, instance }: SuspectFile): Generator<Diagnostic> {
  const includers = lazyIncluders(project, instance.path);
  for (const [at, { kind, name, text, line }] of instance.scan.directives.entries()) {
    if (kind !== "define" || !covers(suspect, line) || !(suspect.names?.has(name) ?? true) || !expandsToValue(text))
      continue;
    const isInForce = ({ unit, instance: reader }: FileInUnit, segment: number): boolean => {
      const [event] = unit.trace.macros.inForce(name, reader.sequences[segment]!);
      return (
        reader.compiled[segment] === YES &&
        event?.certainty === YES &&
        event.instance.path === instance.path &&
        event.directive === at
      );
    };
    const brokenUses = readersOf(project, includers, instance.path, name).flatMap(
      (path) => rewrittenDeclaration(project, includers(), path, name, text.startsWith("("), isInForce) ?? [],
    );
    if (brokenUses.length === 0) continue;
    yield diagnosticFor(
      instance.path,
      line,
      name,
      brokenUses,
      (files, source) =>
        `The macro ${code(name)} rewrites a declaration of that name in ${files}, so ${source} with "expected identifier". Give the macro a prefix, or make it a constant.`,
    );
  }
}

/** Whether the macro expands to a literal or an expression, which cannot stand where a declared name does. */
function expandsToValue(text: string): boolean {
  const { tokens, parameters } = parseMacro(text);
  const first = tokens.find((token) => token.text !== "(");
  if (parameters) return tokens[0]?.text === "(" && tokens.some((token) => /^[?<>+/-]$/.test(token.text));
  return first !== undefined && (first.kind === "number" || first.kind === "string" || first.text === "-");
}

/** The first place where the file declares the name while the macro is in force, or undefined if there is none. */
function rewrittenDeclaration(
  project: Project,
  includers: Includers,
  path: string,
  name: string,
  isFunctionLike: boolean,
  isInForce: (file: FileInUnit, segment: number) => boolean,
): BrokenUse | undefined {
  const scan = project.files.scan(path);
  let candidates = declaratorCandidates(scan, project.files.text(path), name)
    .filter(({ after }) => !isFunctionLike || after === "(")
    .map((each) => ({ ...each, segment: segmentAt(scan, each.line) }));
  if (candidates.length === 0) return undefined;
  let sampled = 0;
  for (const file of instancesBeside(project, includers, path)) {
    const compiled = candidates.filter(({ segment }) => file.instance.compiled[segment]);
    const lines = compiled.length > 0 ? linesDeclaring(file, name, isFunctionLike) : [];
    const declared = compiled.filter(({ line, before }) => lines.includes(line) || BUILTIN_TYPES.has(before));
    const broken = declared.find(({ segment }) => isInForce(file, segment));
    if (broken) return { ...file, line: broken.line, segment: broken.segment };
    // A mention that is no declaration here is none in the next translation unit either.
    const isSampledEnough = ++sampled >= SAMPLED_UNITS_PER_BRANCH;
    candidates = candidates.filter((each) => declared.includes(each) || (!compiled.includes(each) && !isSampledEnough));
    if (candidates.length === 0) break;
  }
  return undefined;
}

function linesDeclaring({ unit, instance }: FileInUnit, name: string, isFunctionLike: boolean): number[] {
  return unit
    .outlineWithout(instance, name)
    .declarations.filter(({ nameFromMacro, local }) => !nameFromMacro && !local)
    .filter(
      (each) =>
        each.name === name || (!isFunctionLike && each.parameters?.some((parameter) => parameter.name === name)),
    )
    .map(({ line }) => line);
}

/**
 * Reports new unscoped enumerators that hide a class which another file uses:
 *   enum Shape { Circle };
 *   Circle c;  // `Circle` no longer names the class
 */
function* enumeratorClashes(project: Project, { suspect, unit, instance }: SuspectFile): Generator<Diagnostic> {
  const { files } = project;
  const includers = lazyIncluders(project, instance.path);
  for (const { kind, scoped, member, name, line } of declarationsIn(unit, instance, {
    ...suspect,
    outlineOnly: true,
  })) {
    if (kind !== "enumerator" || scoped || member) continue;
    const readers = readersOf(project, includers, instance.path, name);
    const declaresClass = (path: string): boolean =>
      files.mentionsIn(path).has(name, (prefix) => /(?<!enum\s+)\b(class|struct|union)\s[\w\s]*$/.test(prefix));
    if (![instance.path, ...readers].some(declaresClass)) continue;
    const mayUseAsType = (path: string): boolean =>
      files.linesMentioning(path, [name]).some((each) => isDeclarationStart(files.lines(path)[each - 1], name));
    const brokenUses: BrokenUse[] = [];
    const hiddenUse = (file: FileInUnit): UseSite | undefined => {
      if (!find(file.unit.declared(name), ({ declaration }) => declaration.kind === "class")) return undefined;
      return usesIn(file.unit, file.instance, { names: new Set([name]) }).find((each) => {
        const kinds = lookUp(each.use, each)
          .found.filter(({ certainty }) => certainty === YES)
          .map((found) => found.declaration.kind);
        return (
          each.use.role === "type" &&
          each.use.needsCompleteType !== "base" &&
          kinds.includes("class") &&
          kinds.includes("enumerator") &&
          isDeclarationStart(files.lines(file.instance.path)[each.use.line - 1], name)
        );
      });
    };
    for (const path of filter(readers, mayUseAsType)) {
      for (const file of instancesBeside(project, includers(), path)) {
        const site = hiddenUse(file);
        if (site) brokenUses.push({ ...file, line: site.use.line, segment: site.use.segment });
        // Where the header comes first and does no harm, the order of includes has nothing more to show.
        if (site || (file.unit.instancesOf(instance.path)[0]?.end ?? Infinity) < file.instance.end) break;
      }
    }
    if (brokenUses.length === 0) continue;
    yield diagnosticFor(
      instance.path,
      line,
      name,
      brokenUses,
      (files, source) =>
        `The enumerator ${code(name)} hides the class of that name, which is used in ${files}, so ${source} with "${code(name)} does not name a type". Rename it, or make the enum an ${code("enum class")}.`,
    );
  }
}

/**
 * Whether the text shows that the name is used as a type: a declarator follows it, or `new` precedes it. The parser
 * alone cannot tell, because it takes a value in template arguments for a type.
 */
function isDeclarationStart(line: string | undefined, name: string): boolean {
  const tokens = lex(line ?? "");
  return tokens.some(
    ({ text }, at) =>
      text === name &&
      (tokens[at + 1]?.kind === "name" || /^[*&{]$/.test(tokens[at + 1]?.text ?? "") || tokens[at - 1]?.text === "new"),
  );
}

function diagnosticFor(
  path: string,
  line: number,
  name: string,
  brokenUses: readonly BrokenUse[],
  messageFor: (files: string, source: string) => string,
): Diagnostic {
  const { broken: witness, evidence } = mostSevere(
    brokenUses.map((broken) => ({ broken, evidence: failure(compileWitness(broken, broken.segment)) })),
  );
  const places = uniqueBy(brokenUses, ({ instance }) => instance.path);
  return {
    evidence,
    message: messageFor(
      list(places.map(({ instance }) => instance.path)),
      `${code(witness.unit.command.path)} ${failsOrMayFail(evidence)}`,
    ),
    path,
    line,
    key: name,
    names: [name],
    related: places.map((broken) => ({
      path: broken.instance.path,
      line: broken.line,
      message: `${code(name)} breaks here.`,
    })),
    seenIn: [witness],
  };
}
