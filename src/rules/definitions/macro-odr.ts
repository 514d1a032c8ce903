import { groupBy, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import { covers, type Project, type SuspectFile, suspectFilesOf } from "../../delta/index.js";
import { type Diagnostic, HAZARD, isDefinedBySource, isFragment, mayBeLinked } from "../../diagnose/index.js";
import type { MacroEvent } from "../../preprocess/index.js";
import { type Declaration, lex, segmentAt } from "../../syntax/index.js";
import { defineRule } from "../rule.js";
import { code } from "../words.js";

const source = (topic: string, rest: string): string => `#define TOPIC "${topic}"\n#include "note.h"\n\n${rest}\n`;
const BASE = {
  "note.h": "#pragma once\n\n#define topic() TOPIC\n",
  "disk.cpp": source("disk", "const char* disk_topic() { return topic(); }"),
  "main.cpp": source("main", "int main() { return !topic(); }"),
};
const MAX_UNITS = 16;

export const macroOdr = defineRule({
  id: "macro-odr",
  group: "Definitions",
  severity: "warning",
  docs: {
    summary: "An inline function or class depends on a macro that two sources of one program define differently.",
    why: "The linker keeps one of the two versions and says nothing, so one source runs the other's code, or reads an object with the wrong layout.",
    disableWhen: "The versions differ only in ways that you know to be harmless.",
    bad: { base: BASE, change: { "note.h": "#pragma once\n\ninline const char* topic() { return TOPIC; }\n" } },
    good: { base: BASE, change: { "note.h": "#pragma once\n\nstatic inline const char* topic() { return TOPIC; }\n" } },
  },
  check(context) {
    const { project } = context;
    const suspectFiles = uniqueBy(suspectFilesOf(context, "edited", "recompiled"), ({ suspect }) => suspect);
    return uniqueBy(
      suspectFiles.flatMap((each) => diagnosticsIn(project, each)),
      ({ path, key }) => `${key} ${path}`,
    );
  },
});

function diagnosticsIn(project: Project, file: SuspectFile): Diagnostic[] {
  const { suspect, unit, instance } = file;
  const { trace } = unit;
  if (unit.command.language === "c" || isSourceName(instance.path) || isFragment(file)) return [];
  // The macros that the source defines and this header mentions.
  const sourceMacros = trace.root.scan.directives.flatMap(({ kind, name }) =>
    kind === "define" && project.files.mentionTest(name)(instance.path) ? [name] : [],
  );
  if (suspect.reason === "recompiled" && sourceMacros.length === 0) return [];

  const mentions = lex(project.files.text(instance.path)).filter(
    ({ kind, line }) => kind === "name" && covers(suspect, line),
  );
  const macros = groupBy(
    mentions.filter(({ text }) =>
      suspect.reason === "edited"
        ? /^[A-Z][A-Z\d_]+$/.test(text) && isDefinedBySource(project, text)
        : sourceMacros.includes(text),
    ),
    ({ text }) => text,
  );
  return [...macros].flatMap(([macro, tokens]) => {
    // The one-definition rule requires these to be identical in every translation unit.
    const isShared = ({
      kind,
      defines,
      inline,
      inUnnamedNamespace,
      member,
      template,
      static: isStatic,
    }: Declaration): boolean =>
      defines === true &&
      !inUnnamedNamespace &&
      (kind === "class" || (kind === "function" && Boolean(inline ?? template) && (member === true || !isStatic)));
    const shared = unit.outline(instance).declarations.filter(isShared);
    const enclosingDeclaration = (line: number): Declaration | undefined =>
      shared.findLast(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
    const token = tokens.find(({ line }) => enclosingDeclaration(line));
    const pair = token && findDisagreement(project, file, macro, segmentAt(instance.scan, token.line));
    if (!token || !pair) return [];
    const { name } = enclosingDeclaration(token.line)!;
    return {
      evidence: HAZARD,
      message: `${code(name)} depends on ${code(macro)}, which ${code(pair[0].source)} and ${code(pair[1].source)} define differently. The linker silently keeps one version for both. Pass the value in, or make it ${code("static")}.`,
      path: instance.path,
      line: token.line,
      key: `${name} ${macro}`,
      names: [macro],
      related: pair.flatMap(({ event }) =>
        event
          ? [
              {
                path: event.instance.path,
                line: event.instance.scan.directives[event.directive]!.line,
                message: "Defined here.",
              },
            ]
          : [],
      ),
    };
  });
}

/** A macro's definition as one source sees it in the header. `event` is absent if the macro is undefined there. */
interface MacroInSource {
  readonly source: string;
  readonly event?: MacroEvent;
}

/**
 * Finds two sources that may be linked together and see different definitions of the macro in this segment. The first
 * of them defines the macro itself. Returns undefined if there is no such pair.
 */
function findDisagreement(
  project: Project,
  { instance: { path } }: SuspectFile,
  macro: string,
  segment: number,
): [MacroInSource, MacroInSource] | undefined {
  const definers = project.files.defining(macro);
  const commands = uniqueBy(project.commands.reaching(path), (command) => command.path).filter(
    ({ built }) => built === YES,
  );
  const views = commands
    .toSorted((a, b) => Number(definers.has(b.path)) - Number(definers.has(a.path)))
    .slice(0, MAX_UNITS)
    .flatMap((command): MacroInSource[] => {
      const unit = project.units.get(command);
      const [instance] = unit.instancesOf(path);
      const [event] =
        instance?.compiled[segment] === YES ? unit.trace.macros.inForce(macro, instance.sequences[segment]!) : [];
      return instance?.compiled[segment] === YES && (event?.certainty ?? YES) === YES
        ? [{ source: command.path, event }]
        : [];
    });
  for (const view of views.filter(({ event, source }) => event?.instance.path === source)) {
    const other = views.find(
      ({ event, source }) =>
        event?.text?.trim() !== view.event!.text!.trim() && mayBeLinked(project, view.source, source),
    );
    if (other) return [view, other];
  }
  return undefined;
}
