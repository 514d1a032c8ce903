import { append, find, remember, take, uniqueBy } from "../../base/collections.js";
import { YES } from "../../base/truth.js";
import type { Unit } from "../../buildsystem/compile-command.js";
import type { Project } from "../../delta/project.js";
import { covers, type SuspectReading } from "../../delta/suspect.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { eachEditedHeader } from "../../diagnose/headers.js";
import { mostSevere } from "../../diagnose/severity.js";
import { compiles, failure } from "../../diagnose/witnesses.js";
import { lookUp } from "../../sema/lookup.js";
import type { FileInUnit } from "../../sema/translation-unit.js";
import { declarationsIn, usesIn } from "../../sema/uses.js";
import { segmentAt } from "../../syntax/directives.js";
import { lex } from "../../syntax/lexer.js";
import { bodyOf } from "../../syntax/macro.js";
import { BUILTIN_TYPES } from "../../syntax/parse/dialect.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, list } from "../words.js";

const BASE = {
  "radio.h": "#pragma once\n\nstruct Radio { int channel; };\n",
  "main.cpp": '#include "radio.h"\n\nenum class Outcome { SENT, TIMEOUT };\n\nint main() { return Radio{}.channel; }\n',
};
const MAX_FILES = 12;
const MAX_UNITS = 4;
/** No declaration has one of these before its name. */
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
  *check(subject) {
    const { project } = subject;
    const words = new Map<string, Words>();
    const wordsIn = (path: string): Words => remember(words, path, () => wordsOf(project.files.text(path)));
    for (const reading of eachEditedHeader(subject)) {
      yield* macroClashes(project, reading, wordsIn);
      if (reading.translation.unit.language === "c++") yield* enumeratorClashes(project, reading);
    }
  },
});

interface Victim extends FileInUnit {
  readonly line: number;
  readonly segment: number;
}

/** Where a name stands, with the tokens beside it. */
interface Mention {
  readonly line: number;
  readonly before: string;
  readonly after: string;
}

type Words = ReadonlyMap<string, readonly Mention[]>;

function wordsOf(source: string): Words {
  const words = new Map<string, Mention[]>();
  lex(source).forEach(({ kind, text, line }, at, tokens) => {
    if (kind === "name")
      append(words, text, { line, before: tokens[at - 1]?.text ?? "", after: tokens[at + 1]?.text ?? "" });
  });
  return words;
}

/** The other files that mention a name, each in a few units that read the header too. */
function* readersOf(project: Project, header: string, name: string): Generator<FileInUnit> {
  const others = [...project.files.mentioning(name)].filter((path) => path !== header);
  const includers = others.length > 0 ? project.graph.reaching([header]) : undefined;
  const unitsOf = (path: string): Unit[] =>
    project.commands
      .reaching(path)
      .filter((unit) => includers!.has(unit.path))
      .slice(0, MAX_UNITS);
  for (const path of take(
    others.filter((each) => includers!.has(each) || project.commands.isHeader(each)),
    MAX_FILES,
  )) {
    for (const translation of unitsOf(path).map((unit) => project.translations.get(unit))) {
      for (const visit of translation.visitsOf(path)) yield { translation, visit };
    }
  }
}

function* macroClashes(
  project: Project,
  { suspect, visit }: SuspectReading,
  wordsIn: (path: string) => Words,
): Generator<Draft> {
  for (const [at, { kind, name, text, line }] of visit.scan.directives.entries()) {
    if (kind !== "define" || !covers(suspect, line) || !(suspect.names?.has(name) ?? true) || !isNoName(text)) continue;
    if (project.files.mentioning(name).size < 2) continue;
    const victims: Victim[] = [];
    for (const reading of readersOf(project, visit.path, name)) {
      const isHit = (segment: number): boolean => {
        const [event] = reading.translation.replay.macros.inForce(name, reading.visit.times[segment]!);
        return (
          reading.visit.states[segment] === YES &&
          event?.truth === YES &&
          event.visit.path === visit.path &&
          event.directive === at
        );
      };
      const mentions = wordsIn(reading.visit.path).get(name) ?? [];
      const place = declaredAt(reading, name, text.startsWith("("), mentions, isHit);
      if (place) victims.push({ ...reading, ...place });
    }
    if (victims.length === 0) continue;
    yield draftFor(
      visit.path,
      line,
      name,
      victims,
      (files, source) =>
        `The macro ${code(name)} rewrites a declaration of that name in ${files}, so ${source} with "expected identifier". Give the macro a prefix, or make it a constant.`,
    );
  }
}

/** Its expansion cannot stand where a declaration's name does. */
function isNoName(text: string): boolean {
  const { tokens, parameters } = bodyOf(text);
  const first = tokens.find((token) => token.text !== "(");
  if (parameters) return tokens[0]?.text === "(" && tokens.some((token) => /^[?<>+/-]$/.test(token.text));
  return first !== undefined && (first.kind === "number" || first.kind === "string" || first.text === "-");
}

function declaredAt(
  { translation, visit }: FileInUnit,
  name: string,
  isCall: boolean,
  mentions: readonly Mention[],
  isHit: (segment: number) => boolean,
): { line: number; segment: number } | undefined {
  const hits = mentions.flatMap(({ line, before, after }) => {
    const segment = segmentAt(visit.scan, line);
    const isCode = line < (visit.scan.directives[segment]?.line ?? Infinity);
    const mayBeDeclared = !BEFORE_VALUE.has(before) && (!isCall || after === "(");
    return isCode && mayBeDeclared && isHit(segment) ? [{ line, segment, before }] : [];
  });
  if (hits.length === 0) return undefined;
  const declared = translation
    .outlineWithout(visit, name)
    .declarations.filter(({ expanded, local }) => !expanded && !local);
  const lines = declared.flatMap((each) =>
    each.name === name || (!isCall && each.parameters?.some((parameter) => parameter.name === name)) ? [each.line] : [],
  );
  return hits.find(({ line, before }) => lines.includes(line) || BUILTIN_TYPES.has(before));
}

function* enumeratorClashes(project: Project, { suspect, translation, visit }: SuspectReading): Generator<Draft> {
  for (const { kind, scoped, member, name, line } of declarationsIn(translation, visit, {
    ...suspect,
    outlineOnly: true,
  })) {
    if (kind !== "enumerator" || scoped || member || translation.files.mentioning(name).size < 2) continue;
    const victims: Victim[] = [];
    for (const reading of readersOf(project, visit.path, name)) {
      if (!find(reading.translation.declared(name), ({ declaration }) => declaration.kind === "class")) continue;
      const site = usesIn(reading.translation, reading.visit, { names: new Set([name]), bodiesPerName: 4 }).find(
        (each) => {
          const kinds = lookUp(each.use, each)
            .found.filter(({ truth }) => truth === YES)
            .map((found) => found.declaration.kind);
          return (
            each.use.role === "type" &&
            each.use.needs !== "base" &&
            kinds.includes("class") &&
            kinds.includes("enumerator") &&
            isDeclarationStart(each, each.use.line, name)
          );
        },
      );
      if (site) victims.push({ ...reading, line: site.use.line, segment: site.use.segment });
    }
    if (victims.length === 0) continue;
    yield draftFor(
      visit.path,
      line,
      name,
      victims,
      (files, source) =>
        `The enumerator ${code(name)} hides the class of that name, which is used in ${files}, so ${source} with "${code(name)} does not name a type". Rename it, or make the enum an ${code("enum class")}.`,
    );
  }
}

/** The grammar takes a value in template arguments for a type, so the text has to show a declarator after it. */
function isDeclarationStart({ translation, visit }: FileInUnit, line: number, name: string): boolean {
  const tokens = lex(translation.files.lines(visit.path)[line - 1] ?? "");
  return tokens.some(
    ({ text }, at) =>
      text === name &&
      (tokens[at + 1]?.kind === "name" || /^[*&{]$/.test(tokens[at + 1]?.text ?? "") || tokens[at - 1]?.text === "new"),
  );
}

function draftFor(
  path: string,
  line: number,
  name: string,
  victims: readonly Victim[],
  say: (files: string, source: string) => string,
): Draft {
  const { victim: witness, evidence } = mostSevere(
    victims.map((victim) => ({ victim, evidence: failure(compiles(victim, victim.segment)) })),
  );
  const places = uniqueBy(victims, ({ visit }) => visit.path);
  return {
    evidence,
    message: say(
      list(places.map(({ visit }) => visit.path)),
      `${code(witness.translation.unit.path)} ${failsOrMayFail(evidence)}`,
    ),
    path,
    line,
    key: name,
    names: [name],
    related: places.map((victim) => ({
      path: victim.visit.path,
      line: victim.line,
      message: `${code(name)} breaks here.`,
    })),
    seenIn: [witness],
  };
}
