import { append, find, remember, take, uniqueBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import type { CompileCommand } from "../../buildsystem/index.js";
import { covers, type Project, type SuspectFile } from "../../delta/index.js";
import { compileWitness, type Diagnostic, editedHeaders, failure, mostSevere } from "../../diagnose/index.js";
import { declarationsIn, type FileInUnit, lookUp, usesIn } from "../../sema/index.js";
import { parseMacro, BUILTIN_TYPES, lex, segmentAt } from "../../syntax/index.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, list } from "../words.js";

const BASE = {
  "radio.h": "#pragma once\n\nstruct Radio { int channel; };\n",
  "main.cpp": '#include "radio.h"\n\nenum class Outcome { SENT, TIMEOUT };\n\nint main() { return Radio{}.channel; }\n',
};
const MAX_FILES = 12;
const MAX_UNITS = 4;
/** A name that follows one of these tokens is being used, not declared. */
const BEFORE_VALUE = new Set("= == != < <= >= + - / % | || << [ ! ? . -> += -= |= &= return case".split(" "));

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
    const words = new Map<string, Words>();
    const wordsIn = (path: string): Words => remember(words, path, () => wordsOf(project.files.text(path)));
    for (const file of editedHeaders(context)) {
      yield* macroClashes(project, file, wordsIn);
      if (file.unit.command.language === "c++") yield* enumeratorClashes(project, file);
    }
  },
});

interface BrokenUse extends FileInUnit {
  readonly line: number;
  readonly segment: number;
}

/** One occurrence of a name, with the tokens before and after it. */
interface NameOccurrence {
  readonly line: number;
  readonly before: string;
  readonly after: string;
}

type Words = ReadonlyMap<string, readonly NameOccurrence[]>;

function wordsOf(source: string): Words {
  const words = new Map<string, NameOccurrence[]>();
  lex(source).forEach(({ kind, text, line }, at, tokens) => {
    if (kind === "name")
      append(words, text, { line, before: tokens[at - 1]?.text ?? "", after: tokens[at + 1]?.text ?? "" });
  });
  return words;
}

/** The other files that mention a name, each in a few translation units that also include the header. */
function* readersOf(project: Project, header: string, name: string): Generator<FileInUnit> {
  const others = [...project.files.mentioning(name)].filter((path) => path !== header);
  const includers = others.length > 0 ? project.graph.reaching([header]) : undefined;
  const commandsOf = (path: string): CompileCommand[] =>
    project.commands
      .reaching(path)
      .filter((command) => includers!.has(command.path))
      .slice(0, MAX_UNITS);
  for (const path of take(
    others.filter((each) => includers!.has(each) || project.commands.isHeader(each)),
    MAX_FILES,
  )) {
    for (const unit of commandsOf(path).map((command) => project.units.get(command))) {
      for (const instance of unit.instancesOf(path)) yield { unit, instance };
    }
  }
}

/**
 * Reports new macros that rewrite a declaration in another file:
 *   #define TIMEOUT 250
 *   enum class Outcome { SENT, TIMEOUT };
 */
function* macroClashes(
  project: Project,
  { suspect, instance }: SuspectFile,
  wordsIn: (path: string) => Words,
): Generator<Diagnostic> {
  for (const [at, { kind, name, text, line }] of instance.scan.directives.entries()) {
    if (kind !== "define" || !covers(suspect, line) || !(suspect.names?.has(name) ?? true) || !expandsToValue(text))
      continue;
    if (project.files.mentioning(name).size < 2) continue;
    const brokenUses: BrokenUse[] = [];
    for (const file of readersOf(project, instance.path, name)) {
      const isMacroDefinedIn = (segment: number): boolean => {
        const [event] = file.unit.trace.macros.inForce(name, file.instance.sequences[segment]!);
        return (
          file.instance.compiled[segment] === YES &&
          event?.certainty === YES &&
          event.instance.path === instance.path &&
          event.directive === at
        );
      };
      const mentions = wordsIn(file.instance.path).get(name) ?? [];
      const place = declaredAt(file, name, text.startsWith("("), mentions, isMacroDefinedIn);
      if (place) brokenUses.push({ ...file, ...place });
    }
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

/** The first place where the file declares the name while the macro is defined, or undefined if there is none. */
function declaredAt(
  { unit, instance }: FileInUnit,
  name: string,
  isFunctionLike: boolean,
  mentions: readonly NameOccurrence[],
  isMacroDefinedIn: (segment: number) => boolean,
): { line: number; segment: number } | undefined {
  const hits = mentions.flatMap(({ line, before, after }) => {
    const segment = segmentAt(instance.scan, line);
    const isCode = line < (instance.scan.directives[segment]?.line ?? Infinity);
    const mayBeDeclared = !BEFORE_VALUE.has(before) && (!isFunctionLike || after === "(");
    return isCode && mayBeDeclared && isMacroDefinedIn(segment) ? [{ line, segment, before }] : [];
  });
  if (hits.length === 0) return undefined;
  const declared = unit
    .outlineWithout(instance, name)
    .declarations.filter(({ nameFromMacro, local }) => !nameFromMacro && !local);
  const lines = declared.flatMap((each) =>
    each.name === name || (!isFunctionLike && each.parameters?.some((parameter) => parameter.name === name))
      ? [each.line]
      : [],
  );
  return hits.find(({ line, before }) => lines.includes(line) || BUILTIN_TYPES.has(before));
}

/**
 * Reports new unscoped enumerators that hide a class which another file uses:
 *   enum Shape { Circle };
 *   Circle c;  // `Circle` no longer names the class
 */
function* enumeratorClashes(project: Project, { suspect, unit, instance }: SuspectFile): Generator<Diagnostic> {
  for (const { kind, scoped, member, name, line } of declarationsIn(unit, instance, {
    ...suspect,
    outlineOnly: true,
  })) {
    if (kind !== "enumerator" || scoped || member || unit.files.mentioning(name).size < 2) continue;
    const brokenUses: BrokenUse[] = [];
    for (const file of readersOf(project, instance.path, name)) {
      if (!find(file.unit.declared(name), ({ declaration }) => declaration.kind === "class")) continue;
      const site = usesIn(file.unit, file.instance, { names: new Set([name]), bodiesPerName: 4 }).find((each) => {
        const kinds = lookUp(each.use, each)
          .found.filter(({ certainty }) => certainty === YES)
          .map((found) => found.declaration.kind);
        return (
          each.use.role === "type" &&
          each.use.needsCompleteType !== "base" &&
          kinds.includes("class") &&
          kinds.includes("enumerator") &&
          isDeclarationStart(each, each.use.line, name)
        );
      });
      if (site) brokenUses.push({ ...file, line: site.use.line, segment: site.use.segment });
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
function isDeclarationStart({ unit, instance }: FileInUnit, line: number, name: string): boolean {
  const tokens = lex(unit.files.lines(instance.path)[line - 1] ?? "");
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
