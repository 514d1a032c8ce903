// Weighs whether an include that misses a file of the repository finds a header from outside it instead.
import { isSourceName } from "../base/file-kinds.js";
import { basename, dirname, stem } from "../base/paths.js";
import { MAYBE, NO, type Truth, YES } from "../base/truth.js";
import type { CompileCommand } from "../buildsystem/index.js";
import type { Change, CheckContext, Project } from "../delta/index.js";
import { isStandIn } from "../preprocess/index.js";
import { includedPath } from "../syntax/index.js";
import { isSystemLibrary } from "../toolchain/index.js";
import type { SuspectInclusion } from "./inclusions.js";

/**
 * Whether the compiler finds an outside header for an include that does not lead to `header`, its namesake in the
 * repository. `YES` means that it probably does, so that there is nothing to report.
 */
export function findsOutsideHeader({ project, change }: CheckContext, found: SuspectInclusion, header: string): Truth {
  const { unit, instance, inclusion } = found;
  const { command } = unit;
  const { name } = inclusion.include;
  const sources = sourcesBeside(project, header);
  const isInTarget = sources.some((path) => command.target?.sources.some((source) => source.path === path));
  if (change && workedInBase(change, found)) return YES;
  if (isInTarget) return NO;
  const hasOutsideDirs =
    command.flags.hasOutsideDirs === true ||
    (command.flags.generatedDirs ?? []).length > 0 ||
    outsideLibraries(command).some((library) => !isSystemLibrary(library));
  if (isStandIn(header, instance.path, name)) return hasOutsideDirs ? YES : MAYBE;
  // The headers beside the sources that the default build compiles are the project's own.
  const isBuilt = sources.some((path) => project.builds.listingsOf(path).some(([, { active }]) => active === YES));
  if (isBuilt) return NO;
  if (linksLibraryOf(command, name)) return YES;
  return hasOutsideDirs && !/^(include|inc|src)\//.test(header) ? MAYBE : NO;
}

/** Whether the command's target links an outside library that is named like the header, as `z` is like `zlib.h`. */
export function linksLibraryOf(command: CompileCommand, header: string): boolean {
  const plain = (word: string): string => word.toLowerCase().replace(/^lib|lib$|[\d.]+$/g, "");
  const names = [stem(header), header.split("/")[0]!].map(plain).filter((name) => name !== "");
  return outsideLibraries(command).some((library) =>
    library.split(/\W+|_/).some((word) => names.includes(plain(word))),
  );
}

const outsideLibraries = ({ target }: CompileCommand): string[] =>
  (target?.links ?? []).flatMap(({ kind, name, active }) => (kind === "library" && active !== NO ? name : []));

/** The sources in a header's folder, and those with its stem in any folder. */
const sourcesBeside = ({ files }: Project, header: string): string[] => [
  ...files.indexedIn(dirname(header)).filter(isSourceName),
  ...["c", "cc", "cpp", "cxx"].flatMap((extension) => files.named(`${stem(header)}.${extension}`)),
];

/**
 * Whether a source of the same target has the same include in the base, and the model misses the file there too. The
 * base builds, so the compiler has a way to a header of that name which the model lacks.
 */
export function workedInBase({ base }: Change, { unit, inclusion }: SuspectInclusion): boolean {
  const { include } = inclusion;
  const { target, system } = unit.command;
  const isSame = ({ spelling, conditional }: { spelling: string; conditional: boolean }): boolean =>
    !conditional && includedPath(spelling) === include.name && spelling.startsWith("<") === (include.angled ?? false);
  const misses = (command: CompileCommand): boolean => {
    const resolution = base.resolver.resolve(command.path, include, command);
    return resolution.kind === "project" && resolution.fault !== undefined;
  };
  return base.files
    .includesNaming(basename(include.name))
    .filter(isSame)
    .flatMap(({ from }) => base.commands.of(from))
    .filter((command) => command.target?.name === target?.name && command.system?.entry === system?.entry)
    .some((command) => command.built === YES && misses(command));
}
