import { BoundedSearch } from "../../base/bounded-search.js";
import { groupBy, remember, uniqueBy } from "../../base/collections.js";
import { isSourceName } from "../../base/file-kinds.js";
import { YES } from "../../base/truth.js";
import type { CompileCommand } from "../../buildsystem/index.js";
import { commandsAlsoReading, covers, type Project, type SuspectFile, suspectFilesOf } from "../../delta/index.js";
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
const MAX_PAIRS = 64;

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
  const { files, graph, units, skipped } = project;
  const commands = uniqueBy(
    commandsAlsoReading(project, graph.reaching([path]), path),
    (command) => command.path,
  ).filter(({ built }) => built === YES);
  const views = new Map<CompileCommand, MacroInSource | undefined>();
  const viewOf = (command: CompileCommand): MacroInSource | undefined =>
    remember(views, command, () => {
      const unit = units.get(command);
      const [instance] = unit.instancesOf(path);
      if (instance?.compiled[segment] !== YES) return undefined;
      const [event] = unit.trace.macros.inForce(macro, instance.sequences[segment]!);
      return (event?.certainty ?? YES) === YES ? { source: command.path, event } : undefined;
    });
  /** The source's definition, if it stands above every include. Two sources with the same one surely agree. */
  const leadingDefinition = ({ path: source }: CompileCommand): string | undefined => {
    const directives = files.defining(macro).has(source) ? files.scan(source).directives : [];
    const first = directives.find(({ kind, name }) => kind !== "define" || name === macro);
    return first?.kind === "define" ? first.text.trim() : undefined;
  };
  function* pairs(): Generator<[MacroInSource, CompileCommand]> {
    const tried = new Set<string>();
    for (const definer of commands.filter((command) => files.defining(macro).has(command.path))) {
      const own = leadingDefinition(definer);
      for (const other of commands) {
        if (other === definer || (own !== undefined && own === leadingDefinition(other))) continue;
        if (!mayBeLinked(project, definer.path, other.path)) continue;
        const view = viewOf(definer);
        if (view?.event?.instance.path !== definer.path) break;
        const key = `${view.event.text!.trim()}\0${other.path}`;
        if (!tried.has(key)) yield [view, other];
        tried.add(key);
      }
    }
  }
  const candidates = `sources that may define ${macro} differently`;
  for (const [view, command] of new BoundedSearch(pairs(), { limit: MAX_PAIRS, candidates, path, skipped })) {
    const other = viewOf(command);
    if (other && other.event?.text?.trim() !== view.event!.text!.trim()) return [view, other];
  }
  return undefined;
}
