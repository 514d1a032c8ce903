import { groupBy, uniqueBy } from "../../base/collections.js";
import { type Edit, insertLines } from "../../base/edits.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import { type Change, covers, type Project, type SuspectFile, suspectFilesOf } from "../../delta/index.js";
import {
  compileWitness,
  type Diagnostic,
  editedHeaders,
  failure,
  type Fix,
  HAZARD,
  type LinkFault,
  linkFaults,
  mostSevere,
  mostSevereFirst,
} from "../../diagnose/index.js";
import type { Files } from "../../index/index.js";
import { nearestDefinitions, symbolOf } from "../../link/index.js";
import { declarationsIn, type FileInUnit, type VisibleDeclaration } from "../../sema/index.js";
import {
  branchesAround,
  type Declaration,
  identifiersIn,
  type LinkageBlock,
  opensLinkageBlock,
} from "../../syntax/index.js";
import { isMisspeltCplusplus } from "../../toolchain/index.js";
import { replaceRange } from "../fixes/declarations.js";
import { linkOutcome, linkPlacesOf, placeOf } from "../places.js";
import { defineRule } from "../rule.js";
import { code, failsOrMayFail, list, onlyWhen } from "../words.js";

const OPENING = ["#ifdef __cplusplus", 'extern "C" {', "#endif"];
const CLOSING = ["#ifdef __cplusplus", "}", "#endif"];
const EXTERN_C = code('extern "C"');
const BASE = { "main.cpp": "int main() { return 0; }\n" };
const tone = (declaration: string): Record<string, string> => ({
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
    bad: { base: BASE, change: tone("int tone_pitch(void);") },
    good: { base: BASE, change: tone([...OPENING, "int tone_pitch(void);", ...CLOSING].join("\n")) },
  },
  *check(context) {
    const faults = groupBy(
      linkFaults(context).filter(({ kind, user }) => kind === "linkage" && user),
      (fault) => cppSideOf(fault).instance.path,
    );
    for (const group of faults.values()) yield linkDiagnostic(group, context.change);
    const blocks = [...suspectFilesOf(context, "edited", "recompiled")].flatMap(blockDiagnostics);
    yield* uniqueBy(blocks.sort(mostSevereFirst), ({ path }) => path);
    for (const file of editedHeaders(context))
      if (!faults.has(file.instance.path))
        yield* [...misspeltDiagnostics(context.project, file), ...strayDiagnostics(context.project, file)];
  },
});

/** The first declaration of whichever side has C++ linkage, the use or the definition. */
const cppSideOf = ({ declared, definition }: LinkFault): VisibleDeclaration =>
  (declared.linkage === "c" ? definition! : declared).declarations[0]!;

function linkDiagnostic(faults: readonly LinkFault[], change: Change | undefined): Diagnostic {
  const fault = mostSevere(faults);
  const cppSide = cppSideOf(fault);
  const [defined, called] = fault.declared.linkage === "c" ? ["C++", "C"] : ["C", "C++"];
  const { unit, instance } = cppSide;
  const { declarations, linkageBlocks } = unit.outline(instance);
  const isLikeC =
    instance.via &&
    linkageBlocks.length === 0 &&
    declarations.every(
      ({ kind, template, member, scope }) =>
        kind !== "namespace" && !template && (kind === "field" || (!member && !scope)),
    );
  const functions = declarations.filter(({ kind }) => kind === "function");
  // One block can wrap all the functions of a C-like header, if none is overloaded and all are in the same branch.
  const isOneRun =
    isLikeC &&
    new Set(functions.map(({ name }) => name)).size === functions.length &&
    new Set(functions.map(({ segment }) => branchesAround(instance.scan, segment).join())).size === 1;
  const wrapped = isOneRun ? [functions] : faults.map((each) => [cppSideOf(each).declaration]);
  const cSide = fault.declared.declarations[0]!;
  const isEdited = (each: VisibleDeclaration): boolean => change?.fileInHead(each.instance.path) !== undefined;
  const anchor = instance.via || (isEdited(cppSide) && (!isEdited(cSide) || fault.baseDefinition)) ? cppSide : cSide;
  const misspelt = misspeltConditions(unit.files, instance.path);
  const advice = misspelt[0]
    ? `Its ${EXTERN_C} is under ${code(misspelt[0].macro)}, which no compiler defines. Write ${code("__cplusplus")}`
    : `Declare it ${EXTERN_C}`;
  return {
    evidence: fault.evidence,
    message: `${list(faults.map(({ declared }) => declared.name))} is defined with ${defined} linkage and called with ${called} linkage, which gives two different symbols: ${linkOutcome(fault)}. ${advice}.`,
    ...placeOf(anchor),
    key: "linkage",
    names: faults.map(({ declared }) => declared.visible.declaration.name),
    related: [
      ...linkPlacesOf(fault),
      ...faults
        .filter((each) => each !== fault)
        .map((each) => ({ ...placeOf(cppSideOf(each)), message: "This one too." })),
    ],
    seenIn: [fault.user!],
    fix: misspelt[0]
      ? respell(misspelt)
      : cppSide.declaration.local
        ? undefined
        : {
            safe: true,
            title: `Wrap the declarations in ${EXTERN_C}`,
            edits: wrapped.flatMap((run) => wrap(instance.path, run)),
          },
  };
}

interface MisspeltCondition {
  readonly macro: string;
  readonly line: number;
  readonly edit: Edit;
}

/** The `#if`s that test a misspelt `__cplusplus`, if an `extern "C"` block opens under one of them. */
function misspeltConditions(files: Files, path: string): MisspeltCondition[] {
  const found = files.scan(path).directives.flatMap(({ kind, text, line }) => {
    const macro = kind === "if" ? identifiersIn(text).find(isMisspeltCplusplus) : undefined;
    if (!macro || /\b__cplusplus\b/.test(text) || files.defining(macro).size > 0) return [];
    const column = files.lines(path)[line - 1]!.indexOf(macro) + 1;
    const edit = { path, start: { line, column }, end: { line, column: column + macro.length }, text: "__cplusplus" };
    return column > 0 ? [{ macro, line, edit }] : [];
  });
  return found.some(({ line }) => opensLinkageBlock(files.lines(path)[line] ?? "")) ? found : [];
}

const respell = (conditions: readonly MisspeltCondition[], safe = true): Fix => ({
  safe,
  title: `Write ${code("__cplusplus")}`,
  edits: conditions.map(({ edit }) => edit),
});

/** Reports a new `extern "C"` block that no compiler reads, although no call from C++ is known to fail for it. */
function misspeltDiagnostics({ files }: Project, { suspect, instance: { path } }: SuspectFile): Diagnostic[] {
  const misspelt = files.mentionTest("extern")(path) ? misspeltConditions(files, path) : [];
  const edited = misspelt.find(({ line }) => covers(suspect, line));
  if (!edited) return [];
  return [
    {
      evidence: HAZARD,
      message: `No compiler defines ${code(edited.macro)}, so this ${EXTERN_C} block has no effect, and a call from C++ into C will fail to link with "undefined reference". Write ${code("__cplusplus")}.`,
      path,
      line: edited.line,
      key: "misspelt",
      // C++ may define these functions and declare them elsewhere, and then relies on the block having no effect.
      fix: respell(misspelt, false),
    },
  ];
}

const wrap = (path: string, run: readonly Declaration[]): Edit[] => [
  insertLines(path, run[0]!.firstLine, [...OPENING, ""]),
  insertLines(path, run.at(-1)!.lastLine + 1, ["", ...CLOSING]),
];

/** Reports an `extern "C"` that a C compiler reads, or a block that is never closed. */
function blockDiagnostics(file: SuspectFile): Diagnostic[] {
  const { unit, instance } = file;
  const { files, command } = unit;
  if (
    !files.mentionTest("extern")(instance.path) ||
    unit.enclosingScope(instance).isInsideDeclaration ||
    (unit.trace.root === instance && !isSourceName(instance.path) && command.language === "c")
  )
    return [];
  const { linkageBlocks, declarations } = unit.outline(instance);
  const diagnosticFor = (
    block: LinkageBlock,
    key: string,
    what: string,
    symptom: string,
    advice: string,
    edits: Edit[] | undefined,
  ): Diagnostic => {
    const evidence = failure(compileWitness(file, block.segment));
    return {
      evidence,
      message: `${what}, so ${code(command.path)} ${failsOrMayFail(evidence)} with "${symptom}".${onlyWhen(file, block.segment)} ${advice}.`,
      path: instance.path,
      line: block.line,
      key,
      seenIn: [file],
      fix: edits && { safe: true, title: advice, edits },
    };
  };
  if (command.language === "c") {
    const bare = linkageBlocks.filter(({ segment }) => instance.compiled[segment] === YES);
    if (!bare[0] || [...(command.assumed?.keys() ?? [])].some(isMisspeltCplusplus)) return [];
    const edits = bare.some(({ fromMacro }) => fromMacro) ? undefined : bare.flatMap((block) => hideFromC(file, block));
    return [
      diagnosticFor(
        bare[0],
        "bare",
        `C cannot read ${EXTERN_C}`,
        "expected identifier or '(' before string constant",
        `Put it under ${code("#ifdef __cplusplus")}`,
        edits,
      ),
    ];
  }
  // A header that only opens the block has a partner header that closes it. An unknown macro may close it too.
  const unclosed = linkageBlocks.find(({ braced, close }) => braced && !close);
  const last = files.lines(instance.path).findLast((line) => /^\s*[^\s#/*]/.test(line)) ?? "";
  const closesElsewhere =
    instance.scan.directives.some(({ kind }, at) => kind === "include" && at >= (declarations.at(-1)?.segment ?? 0)) ||
    /^\s*\w+(\(\))?\s*$/.test(last);
  if (!unclosed || declarations.length === 0 || closesElsewhere || unit.outline(instance).droppedSegments.length > 0)
    return [];
  const guard = files.guard(instance.path);
  const end = guard.kind === "macro" ? instance.scan.directives[guard.close]!.line : instance.scan.lines + 1;
  return [
    diagnosticFor(
      unclosed,
      "unclosed",
      `This ${EXTERN_C} block is never closed`,
      "expected '}' at end of input",
      "Close the block",
      [insertLines(instance.path, end, CLOSING)],
    ),
  ];
}

/** Puts the opening and the closing brace of a linkage block under `#ifdef __cplusplus`. */
function hideFromC({ unit: { files }, instance: { path } }: FileInUnit, { at, close, braced }: LinkageBlock): Edit[] {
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

/** Reports new declarations of C functions that are outside their header's `extern "C"` block. */
function strayDiagnostics(project: Project, { suspect, instance: { path } }: SuspectFile): Diagnostic[] {
  if (!project.files.mentionTest("__cplusplus")(path) && !project.files.mentionTest("extern")(path)) return [];
  if (!project.files.mentionsIn(path).hasSequence("extern", '"C"')) return [];
  const unit = project.units.standalone(path, "c++");
  const { root } = unit.trace;
  if (!unit.outline(root).linkageBlocks.some(({ braced, close, linkage }) => braced && close && linkage === "c"))
    return [];
  return declarationsIn(unit, root, { ...suspect, outlineOnly: true })
    .filter(
      ({ kind, linkage, defines, scope, template, static: isStatic }) =>
        kind === "function" && !linkage && !defines && !scope && !template && !isStatic,
    )
    .filter((declaration) => {
      const symbol = symbolOf(unit.toVisible(root, declaration));
      return (
        symbol.linkage === "c++" &&
        nearestDefinitions(project, symbol).definitions.some(
          ({ linkage, isInternal }) => linkage === "c" && !isInternal,
        )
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
