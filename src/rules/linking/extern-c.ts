import { groupBy, uniqueBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import type { Project } from "../../delta/project.js";
import { readingsOf, type SuspectReading } from "../../delta/suspect.js";
import type { Draft } from "../../diagnose/diagnostic.js";
import { HAZARD } from "../../diagnose/evidence.js";
import { eachEditedHeader } from "../../diagnose/headers.js";
import type { LinkFault } from "../../diagnose/linking/fault.js";
import { linkFaults } from "../../diagnose/linking/find-faults.js";
import { mostSevere, mostSevereFirst } from "../../diagnose/severity.js";
import { compiles, failure } from "../../diagnose/witnesses.js";
import { nearestDefiners } from "../../link/definitions.js";
import { entityOf } from "../../link/symbols.js";
import type { FileInUnit, Sighting } from "../../sema/translation-unit.js";
import { declarationsIn } from "../../sema/uses.js";
import { branchesAround } from "../../syntax/directives.js";
import type { Declaration, LinkageBlock } from "../../syntax/facts.js";
import { replaceRange } from "../fixes/declarations.js";
import { linkOutcome, linkPlacesOf, placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, list, onlyWhen } from "../words.js";

const OPENING = ["#ifdef __cplusplus", 'extern "C" {', "#endif"];
const CLOSING = ["#ifdef __cplusplus", "}", "#endif"];
const EXTERN_C = code('extern "C"');
const BASE = { "main.cpp": "int main() { return 0; }\n" };
const change = (declaration: string): Record<string, string> => ({
  "tone.h": `#pragma once\n\n${declaration}\n`,
  "tone.c": '#include "tone.h"\n\nint tone_pitch(void) { return 440; }\n',
  "main.cpp": '#include "tone.h"\n\nint main() { return tone_pitch() - 440; }\n',
});

export const externC = defineRule({
  id: "extern-c",
  group: "Linking",
  severity: "error / warning",
  docs: {
    summary: 'C and C++ meet without `extern "C"`, or the block is written so that one of them cannot read it.',
    symptom: "ld: undefined reference to `tone_pitch()'",
    why: "C++ puts a function's parameters into its symbol and C does not, so the caller asks for a symbol that nobody defines. C in turn cannot read a bare `extern \"C\"`. A declaration that is added outside its header's block is a warning until C++ calls it.",
    fix: "Wraps the declarations.",
    disableWhen:
      "The declarations outside the block are meant for C++ alone. Put them under `#ifdef __cplusplus` instead.",
    bad: { base: BASE, change: change("int tone_pitch(void);") },
    good: { base: BASE, change: change([...OPENING, "int tone_pitch(void);", ...CLOSING].join("\n")) },
  },
  *check(subject) {
    const faults = groupBy(
      linkFaults(subject).filter(({ kind, user }) => kind === "linkage" && user),
      (fault) => plainSideOf(fault).visit.path,
    );
    for (const group of faults.values()) yield linkDraft(group);
    const blocks = [...readingsOf(subject, "edited", "reached")].flatMap(blockDrafts);
    yield* uniqueBy(blocks.sort(mostSevereFirst), ({ path }) => path);
    for (const reading of eachEditedHeader(subject))
      if (!faults.has(reading.visit.path)) yield* strayDrafts(subject.project, reading);
  },
});

/** The first declaration on the side that has C++ linkage. */
const plainSideOf = ({ declared, definition }: LinkFault): Sighting =>
  (declared.linkage === "c" ? definition! : declared).declarations[0]!;

function linkDraft(faults: readonly LinkFault[]): Draft {
  const fault = mostSevere(faults);
  const plain = plainSideOf(fault);
  const [defined, called] = fault.declared.linkage === "c" ? ["C++", "C"] : ["C", "C++"];
  const { translation, visit } = plain;
  const { declarations, linkageBlocks } = translation.outline(visit);
  const isLikeC =
    visit.via &&
    linkageBlocks.length === 0 &&
    declarations.every(
      ({ kind, template, member, scope }) =>
        kind !== "namespace" && !template && (kind === "field" || (!member && !scope)),
    );
  const functions = declarations.filter(({ kind }) => kind === "function");
  const isOneRun =
    isLikeC &&
    new Set(functions.map(({ name }) => name)).size === functions.length &&
    new Set(functions.map(({ segment }) => branchesAround(visit.scan, segment).join())).size === 1;
  const wrapped = isOneRun ? [functions] : faults.map((each) => [plainSideOf(each).declaration]);
  const anchor = plain.visit.via ? plain : fault.declared.declarations[0]!;
  return {
    evidence: fault.evidence,
    message: `${list(faults.map(({ declared }) => declared.name))} is defined with ${defined} linkage and called with ${called} linkage, which gives two different symbols: ${linkOutcome(fault)}. Declare it ${EXTERN_C}.`,
    ...placeOf(anchor),
    key: "linkage",
    names: faults.map(({ declared }) => declared.sighting.declaration.name),
    related: [
      ...linkPlacesOf(fault),
      ...faults
        .filter((each) => each !== fault)
        .map((each) => ({ ...placeOf(plainSideOf(each)), message: "This one too." })),
    ],
    seenIn: [fault.user!],
    fix: plain.declaration.local
      ? undefined
      : {
          safe: true,
          title: `Wrap the declarations in ${EXTERN_C}`,
          edits: wrapped.flatMap((run) => wrap(visit.path, run)),
        },
  };
}

const wrap = (path: string, run: readonly Declaration[]): Edit[] => [
  insertLines(path, run[0]!.firstLine, [...OPENING, ""]),
  insertLines(path, run.at(-1)!.lastLine + 1, ["", ...CLOSING]),
];

function blockDrafts(reading: SuspectReading): Draft[] {
  const { translation, visit } = reading;
  const { files, unit } = translation;
  if (
    !files.mentionTest("extern")(visit.path) ||
    translation.surroundings(visit).nested ||
    (translation.replay.root === visit && !isSourceName(visit.path) && unit.language === "c")
  )
    return [];
  const { linkageBlocks, declarations } = translation.outline(visit);
  const draftFor = (
    block: LinkageBlock,
    key: string,
    what: string,
    symptom: string,
    advice: string,
    edits: Edit[] | undefined,
  ): Draft => {
    const evidence = failure(compiles(reading, block.segment));
    return {
      evidence,
      message: `${what}, so ${code(unit.path)} ${failsOrMayFail(evidence)} with "${symptom}".${onlyWhen(reading, block.segment)} ${advice}.`,
      path: visit.path,
      line: block.line,
      key,
      seenIn: [reading],
      fix: edits && { safe: true, title: advice, edits },
    };
  };
  if (unit.language === "c") {
    const bare = linkageBlocks.filter(({ segment }) => visit.states[segment] === YES);
    const edits = bare.some(({ fromMacro }) => fromMacro)
      ? undefined
      : bare.flatMap((block) => hideFromC(reading, block));
    return bare
      .slice(0, 1)
      .map((block) =>
        draftFor(
          block,
          "bare",
          `C cannot read ${EXTERN_C}`,
          "expected identifier or '(' before string constant",
          `Put it under ${code("#ifdef __cplusplus")}`,
          edits,
        ),
      );
  }
  // A header that only opens the block has a partner that closes it, and an unknown macro may close it too.
  const unclosed = linkageBlocks.find(({ braced, close }) => braced && !close);
  const last = files.lines(visit.path).findLast((line) => /^\s*[^\s#/*]/.test(line)) ?? "";
  const closesElsewhere =
    visit.scan.directives.some(({ kind }, at) => kind === "include" && at >= (declarations.at(-1)?.segment ?? 0)) ||
    /^\s*\w+(\(\))?\s*$/.test(last);
  if (!unclosed || declarations.length === 0 || closesElsewhere || translation.outline(visit).dropped.length > 0)
    return [];
  const guard = files.guard(visit.path);
  const end = guard.kind === "macro" ? visit.scan.directives[guard.close]!.line : visit.scan.lines + 1;
  return [
    draftFor(
      unclosed,
      "unclosed",
      `This ${EXTERN_C} block is never closed`,
      "expected '}' at end of input",
      "Close the block",
      [insertLines(visit.path, end, CLOSING)],
    ),
  ];
}

function hideFromC(
  { translation: { files }, visit: { path } }: FileInUnit,
  { at, close, braced }: LinkageBlock,
): Edit[] {
  const text = files.text(path);
  const around = (from: number, to: number): Edit[] => {
    const [before, after] = [text.slice(text.lastIndexOf("\n", from) + 1, from), /^.*/.exec(text.slice(to))![0]];
    const isLineEnd = /^\s*(\/\/.*|\/\*.*\*\/\s*)?$/.test(after);
    return [
      replaceRange(
        files,
        path,
        from - (before.trim() ? 0 : before.length),
        from - (before.trim() ? 0 : before.length),
        `${before.trim() ? "\n" : ""}#ifdef __cplusplus\n`,
      ),
      replaceRange(
        files,
        path,
        isLineEnd ? to + after.length : to,
        isLineEnd ? to + after.length : to,
        isLineEnd ? "\n#endif" : "\n#endif\n",
      ),
    ];
  };
  const opening = (braced ? /^extern\s*"C(\+\+)?"\s*\{/ : /^extern\s*"C(\+\+)?"/).exec(text.slice(at))?.[0] ?? "extern";
  return [
    ...around(at, at + opening.length),
    ...(close ? around(close.at, close.at + (text[close.at + 1] === ";" ? 2 : 1)) : []),
  ];
}

/** New declarations of C functions outside the block that their header has. */
function strayDrafts(project: Project, { suspect, visit: { path } }: SuspectReading): Draft[] {
  if (!project.files.mentionTest("__cplusplus")(path) && !project.files.mentionTest("extern")(path)) return [];
  if (!project.files.search(path).hasSequence("extern", '"C"')) return [];
  const translation = project.translations.standalone(path, "c++");
  const { root } = translation.replay;
  if (!translation.outline(root).linkageBlocks.some(({ braced, close, linkage }) => braced && close && linkage === "c"))
    return [];
  return declarationsIn(translation, root, { ...suspect, outlineOnly: true })
    .filter(
      ({ kind, linkage, defines, scope, template, static: isStatic }) =>
        kind === "function" && !linkage && !defines && !scope && !template && !isStatic,
    )
    .filter((declaration) => {
      const entity = entityOf(translation.sight(root, declaration));
      return (
        entity.linkage === "c++" &&
        nearestDefiners(project, entity).definitions.some(({ linkage, isInternal }) => linkage === "c" && !isInternal)
      );
    })
    .map((declaration) => ({
      evidence: HAZARD,
      message: `${code(declaration.name)} is defined in C and declared outside this header's ${EXTERN_C} block. The first call from C++ will fail to link with "undefined reference". Move it inside.`,
      path,
      line: declaration.line,
      key: declaration.name,
      names: [declaration.name],
      fix: { safe: true, title: `Wrap the declaration in ${EXTERN_C}`, edits: wrap(path, [declaration]) },
    }));
}
