// Lists the programs of a tree. They come from the targets in its build files. Where there are no targets, one program
// is inferred for each `main`.
import { BoundedSearch } from "../base/bounded-search.js";
import { filter, groupBy, uniqueBy } from "../base/collections.js";
import { isSourceName, isTest } from "../base/file-kinds.js";
import { basename } from "../base/paths.js";
import { and, NO, type Truth, YES } from "../base/truth.js";
import { type BuildSystem, commandIn, type CompileCommand, type Target } from "../buildsystem/index.js";
import type { LinkInputs } from "./inputs.js";
import type { Member, Program } from "./program.js";

/** When more sources than this may define `main`, no programs are inferred. */
const MAX_MAINS = 150;

export function listPrograms(inputs: LinkInputs): Program[] {
  const { builds } = inputs;
  return builds.hasNoBuildFiles
    ? inferFromMains(inputs, undefined)
    : builds.systems.flatMap((system) => programsOf(inputs, system));
}

function programsOf(inputs: LinkInputs, system: BuildSystem): Program[] {
  if (system.kind === "arduino" || system.kind === "platformio") return firmwarePrograms(inputs, system);
  if (system.targets.length === 0) return system.kind === "kbuild" ? [] : inferFromMains(inputs, system);
  const byName = new Map(system.targets.map((target) => [target.name, target]));
  return system.targets
    .filter(({ kind }) => kind !== "static" && kind !== "objects")
    .map((target) => {
      const members = new Map<string, Member>();
      const otherSources: string[] = [];
      let isComplete = target.sourcesComplete;
      const addSourcesOf = (from: Target, linked: Member["linked"], active: Truth): void => {
        isComplete &&= from.sourcesComplete;
        for (const source of from.sources) {
          const path = inputs.files.locate(source.path);
          if (path && !isSourceName(path) && and(active, source.active) !== NO) otherSources.push(path);
          if (!path || !isSourceName(path)) continue;
          const command = inputs.commands.canonical(commandIn(system, from, source, path));
          const member = { command, linked, active: and(active, source.active) };
          // A source may arrive through several targets. Keep the one that is most certainly built.
          if (member.active > (members.get(path)?.active ?? -1)) members.set(path, member);
        }
        // A static or shared library contains the object libraries that it links.
        for (const link of from.kind === "static" || from.kind === "shared" ? from.links : []) {
          const part = link.kind === "target" ? byName.get(link.name) : undefined;
          if (part?.kind === "objects" && from !== target) addSourcesOf(part, linked, and(active, link.active));
        }
      };
      addSourcesOf(target, "direct", YES);
      for (const link of target.links) {
        const library = link.kind === "target" ? byName.get(link.name) : undefined;
        if (!library || library.kind === "executable") continue;
        addSourcesOf(
          library,
          library.kind === "objects" || link.whole ? "direct" : library.kind === "static" ? "archived" : "shared",
          link.active,
        );
      }
      const { forgives } = target;
      const rejectsUndefined = target.kind === "executable" && !forgives.undefined;
      return {
        name: target.name,
        system,
        target,
        active: target.active,
        members,
        rejectsUndefined,
        hasUnknownSources: !isComplete,
        otherSources,
        hasGcSections: forgives.unusedCode,
        allowsDuplicates: forgives.duplicates,
      };
    });
}

/**
 * Lists Arduino sketches and PlatformIO projects. Each links all of its sources directly, along with a framework that
 * is outside the repository.
 */
function firmwarePrograms(inputs: LinkInputs, system: BuildSystem): Program[] {
  return [...groupBy(system.listings, ({ at }) => at.path)].map(([entry, group]) => {
    // A sketch's `.ino` files are concatenated into one source, so keep only the first.
    const paths = uniqueBy(
      group.map(({ source }) => source),
      (path) => path.endsWith(".ino") || path,
    );
    const commands = paths.flatMap((path) => commandFrom(inputs, system, path) ?? []);
    const members = new Map<string, Member>(
      commands.map((command) => [command.path, { command, active: command.built, linked: "direct" }]),
    );
    return {
      name: basename(entry),
      system,
      active: YES,
      members,
      rejectsUndefined: system.kind === "platformio",
      hasUnknownSources: false,
      otherSources: [],
      hasGcSections: true,
      allowsDuplicates: false,
    };
  });
}

/** Infers one program for each source that defines `main`, made of that source and all the sources without a `main`. */
function inferFromMains(inputs: LinkInputs, system: BuildSystem | undefined): Program[] {
  const paths = system
    ? new Set(system.listings.map(({ source }) => source))
    : [...inputs.files.indexed()].filter(isSourceName);
  const commands = [...paths].flatMap((path) => commandFrom(inputs, system, path) ?? []);
  const { files, skipped } = inputs;
  const mentionsMain = files.mentionTest("main");
  const search = new BoundedSearch(
    filter(commands, ({ path }) => mentionsMain(path) && files.mayDeclare(path, "main")),
    {
      limit: MAX_MAINS,
      candidates: "sources that may define `main`, so no link errors were looked for",
      path: system?.entry ?? commands[0]?.path ?? "",
      skipped,
    },
  );
  const candidates = [...search];
  if (!search.isComplete) return [];
  const mains = candidates.filter((command) => {
    const unit = inputs.units.get(command);
    return unit.declaredIn(unit.trace.root, "main").some(({ scope, declaration }) => !scope && declaration.defines);
  });
  const others = commands.filter((command) => !mains.includes(command));
  return mains.map((main) => {
    // No build file says what is linked, and tests and vendored libraries are often built separately. A source in doubt
    // is treated as an archive member, which is linked only if one of its symbols is needed.
    const isSurelyLinked = ({ path }: CompileCommand): boolean =>
      !system && mains.length === 1 && !isTest(path) && !inputs.ownership.isVendored(path);
    const members = new Map<string, Member>(
      [main, ...others].map((command) => [
        command.path,
        { command, active: command.built, linked: command === main || isSurelyLinked(command) ? "direct" : "archived" },
      ]),
    );
    return {
      name: basename(main.path),
      system,
      active: main.built,
      members,
      rejectsUndefined: true,
      hasUnknownSources: Boolean(system?.unreadDirs.length),
      otherSources: [],
      allowsDuplicates: false,
    };
  });
}

const commandFrom = (inputs: LinkInputs, system: BuildSystem | undefined, path: string): CompileCommand | undefined =>
  inputs.commands.of(path).find((command) => command.system === system);
