// Finds `#if` conditions that silently change their value, because a macro that they test is no longer defined there.
import { memoize, uniqueBy } from "../../base/collections.js";
import { MAYBE, YES } from "../../base/truth.js";
import {
  type Change,
  type CheckContext,
  findRemovedProvider,
  type RemovedProvider,
  suspectFilesOf,
} from "../../delta/index.js";
import type { MacroEvent } from "../../preprocess/index.js";
import type { FileInUnit } from "../../sema/index.js";
import { groupOf, identifiersIn } from "../../syntax/index.js";
import type { Provider } from "./providers.js";

export interface FlippedCondition {
  readonly file: FileInUnit;
  readonly line: number;
  readonly macro: string;
  readonly removal: RemovedProvider;
  /** The header that still defines the macro. It is absent if no header does. */
  readonly provider?: Provider;
}

export const flippedConditions = memoize((context: CheckContext): FlippedCondition[] => {
  const { change } = context;
  if (!change) return [];
  const found = [...suspectFilesOf(context, "lostNames")].flatMap((file) => {
    const { suspect, unit, instance } = file;
    const command = change.baseCommandOf(unit.command);
    const baseUnit = command && change.base.units.get(command);
    const [baseInstance] = baseUnit?.instancesOf(change.basePathOf(instance.path) ?? "") ?? [];
    if (!baseUnit || !baseInstance || unit.instancesOf(instance.path)[0] !== instance) return [];
    const macros = [...(suspect.names ?? [])].filter((name) => baseUnit.trace.macros.events.has(name));
    return macros.flatMap((macro) => flipsOf(change, file, { unit: baseUnit, instance: baseInstance }, macro));
  });
  return uniqueBy(found, ({ file, line }) => `${line} ${file.instance.path}`);
});

/** The file's conditions that test the macro, directly or through another macro, and change their value without it. */
function flipsOf(change: Change, file: FileInUnit, before: FileInUnit, macro: string): FlippedCondition[] {
  const { unit, instance } = file;
  const { scan, path } = instance;
  const { files, commands } = change.head;
  if (unit.trace.macros.mayBePredefined(macro)) return [];
  const edited = change.fileInHead(path);
  const guard = files.guard(path);
  const words = unit.namesExpandingTo(macro);
  return scan.directives.flatMap(({ kind, text, line }, at) => {
    if ((kind !== "if" && kind !== "elif") || !identifiersIn(text).some((word) => words.has(word))) return [];
    if (edited?.added.has(line) || (guard.kind === "macro" && guard.open === at)) return [];
    // `#ifndef X` followed by `#define X` sets a default, which is meant to take effect when `X` is undefined.
    if (scan.directives[at + 1]?.kind === "define" && scan.directives[at + 1]!.name === macro) return [];
    const baseScan = before.instance.scan;
    const baseAt = edited ? baseScan.directives.findIndex((each) => each.line === edited.toBase(line)) : at;
    if (baseScan.directives[baseAt]?.kind !== kind) return [];
    // The code before an `#elif` is another branch, so the macros are those in force at the `#if`.
    const [opening, baseOpening] = [groupOf(scan, at)[0]!, groupOf(baseScan, baseAt)[0]!];
    if (!instance.compiled[opening] || !before.instance.compiled[baseOpening]) return [];
    if (unit.trace.macros.inForce(macro, instance.sequences[opening]!).length > 0) return [];
    const [event] = before.unit.trace.macros.inForce(macro, before.instance.sequences[baseOpening]!);
    // A macro that was defined under an undecided `#if` counts if it is now defined nowhere.
    if (!event || (event.certainty !== YES && files.defining(macro).size > 0)) return [];
    if (!changesValue(change, file, at, before.instance.compiled[baseAt + 1]!, event)) return [];

    const origin = { kind: "project", instance: event.instance, line: lineOfEvent(event) } as const;
    const removal = findRemovedProvider(change, before, origin, unit);
    if (!removal || !change.base.commands.isHeader(removal.path)) return [];
    const [header] = [change.headPathOf(event.instance.path), ...files.defining(macro)].filter(
      (each) => each && files.defining(macro).has(each) && commands.isHeader(each),
    );
    if (!removal.include && isSwitchedOff(change, file, event, header)) return [];
    const provider: Provider | undefined = header
      ? { kind: "header", path: header, line: origin.line, conditional: false }
      : undefined;
    return { file, line, macro, removal, provider };
  });
}

const lineOfEvent = ({ instance, directive }: MacroEvent): number => instance.scan.directives[directive]!.line;

/** Whether the branch that directive `at` opens is compiled otherwise than in the base, now that the macro is gone. */
function changesValue({ head }: Change, file: FileInUnit, at: number, inBase: number, event: MacroEvent): boolean {
  const { command } = file.unit;
  const { path, compiled } = file.instance;
  if (compiled[at + 1] !== MAYBE) return compiled[at + 1] !== inBase;
  // The preprocessor expects a macro that no file defines from outside the repository. The base shows that this one is
  // the repository's own, so it is undefined.
  const assumed = new Map([...(command.assumed ?? []), [event.name, false] as const]);
  const [instance] = head.units.get(head.commands.canonical({ ...command, assumed })).instancesOf(path);
  return instance !== undefined && instance.compiled[at + 1] !== inBase;
}

/** Whether the `#define` was removed in order to switch the macro off. `header` is one that still defines it. */
function isSwitchedOff(change: Change, { unit, instance }: FileInUnit, event: MacroEvent, header?: string): boolean {
  if (header !== undefined && unit.instancesOf(header).length > 0) return true;
  const { files } = change.head;
  const { path, added, toBase } = change.fileInBase(event.instance.path) ?? {};
  if (path === undefined || !added || !toBase) return false;
  // The line was commented out, or became an `#undef`.
  if (files.lines(path).some((line) => /#\s*(define|undef)\s+(\w+)/.exec(line)?.[2] === event.name)) return true;
  // A header that tests its own switch lost it on purpose, unless another macro with the same value took its line.
  const isRenamed = files
    .scan(path)
    .directives.some(
      ({ kind, name, text, line }) =>
        kind === "define" &&
        added.has(line) &&
        toBase(line) + 1 === lineOfEvent(event) &&
        text.trim() === event.text?.trim() &&
        change.base.files.defining(name).size === 0,
    );
  return path === instance.path && !isRenamed;
}
