// Resolves an `#include` to a file. It follows the include path where the build gives one, and otherwise infers the
// file from the layout of the repository.
import { distance } from "fastest-levenshtein";
import { groupBy, memoize, remember } from "../base/collections.js";
import { isHeaderName } from "../base/file-kinds.js";
import { basename, dirname, endsWithPath, isInside, join, nearestFirst, sharedFolders, stem } from "../base/paths.js";
import type { Builds, BuildSystem, CompileCommand } from "../buildsystem/index.js";
import type { Files } from "../index/index.js";
import { includedPath } from "../syntax/index.js";
import { isInstalledLibraryHeader, isStandardHeader } from "../toolchain/index.js";
import { isDistinctFrom, isStandIn } from "./namesakes.js";

export interface Include {
  readonly name: string;
  readonly angled?: boolean;
  /** `include_next` or `import`, if the directive is not a plain `#include`. */
  readonly variant?: string;
}

/**
 * Why the compiler will not find the file that is clearly meant. `angled` is `<x.h>` for a file next to the includer,
 * and `offPath` is a file that exists where the include path does not lead.
 */
export type IncludeFault = "case" | "backslash" | "absolute" | "angled" | "offPath" | "misspelt";

export type Resolution =
  | {
      readonly kind: "project";
      readonly path: string;
      readonly fault?: IncludeFault;
      /** The other files that an ambiguous include may mean. */
      readonly ambiguousWith?: readonly string[];
      /** Whether `path` is a template such as `config.h.in`, from which the build generates the header. */
      readonly isConfiguredTemplate?: boolean;
    }
  | { readonly kind: "standard"; readonly header: string }
  /**
   * A header whose content we cannot see. `supplies` says what it may provide: only a library's export macros
   * (`exports`), the names of a system library (`system`), those and any macro (`macros`), or `anything`.
   */
  | {
      readonly kind: "external";
      readonly supplies: "exports" | "system" | "macros" | "anything";
      /** The files that a well-known generator may make the header from, such as `main.ui` for `ui_main.h`. */
      readonly generatedFrom?: readonly string[];
    };

const TEMPLATE_ENDINGS = [".in", ".cmake", ".cmakein", ".cmake.in", ".meson", ".tmpl", ".template", "_in"];
/** The extensions of files from which a tool may generate a header with the same stem. */
const GENERATOR_INPUTS = [
  "proto",
  "y",
  "yy",
  "ypp",
  "l",
  "ll",
  "ui",
  "idl",
  "fbs",
  "thrift",
  "capnp",
  "xml",
  "td",
  "json",
  "py",
  "pl",
  "sh",
  "in",
];
/** Matches the names of headers that are likely to define configuration macros. */
const CONFIGURATION_HEADER =
  /conf|setting|option(?!al)|feature|platform|port|defs|define|version|export|release|generated|build/i;

export const isAbsolute = (name: string): boolean => /^([A-Za-z]:)?[/\\]/.test(name);

export class IncludeResolver {
  private readonly results = new Map<string, Map<string, Map<Include, Resolution>>>();
  private readonly suffixMatches = new Map<string, string[]>();
  private readonly lookalikes = new Map<string, string[]>();
  private readonly inferredDirs = new Map<string, boolean>();

  constructor(
    private readonly files: Files,
    private readonly builds: Builds,
    readonly configuredDirs: readonly string[],
  ) {}

  resolve(from: string, include: Include, command: CompileCommand): Resolution {
    const known = remember(this.resultsFor(command), from, () => new Map<Include, Resolution>());
    return remember(known, include, () => {
      const { name, angled, variant } = include;
      const sibling = angled || variant === "include_next" ? undefined : this.files.locate(join(dirname(from), name));
      return sibling && !isAbsolute(name) ? { kind: "project", path: sibling } : this.search(from, include, command);
    });
  }

  /** Compile commands that search for headers in the same way share one cache of results. */
  private readonly resultsFor = memoize(({ flags, language, path }: CompileCommand) => {
    const key = [language, flags.includeDirsComplete || dirname(path), ...flags.includeDirs].join("\0");
    return remember(this.results, key, () => new Map<string, Map<Include, Resolution>>());
  });

  /** The folders to search, in order: those of the configuration, and then those of the command. */
  searchPath(command: CompileCommand): readonly string[] {
    return this.configuredDirs.length > 0
      ? [...this.configuredDirs, ...command.flags.includeDirs]
      : command.flags.includeDirs;
  }

  /** The files whose path ends in the included name, regardless of the include path. */
  endingIn(name: string): readonly string[] {
    return remember(this.suffixMatches, name, () => {
      const tail = name.replace(/^(\.\.?\/)+/, "");
      const paths = this.files.named(basename(tail)).filter((path) => endsWithPath(path, tail));
      return [...new Set(paths.flatMap((path) => this.files.locate(path) ?? []))].sort();
    });
  }

  private search(from: string, include: Include, command: CompileCommand): Resolution {
    const { name, angled } = include;
    if (isAbsolute(name)) return this.resolveAbsolute(from, name) ?? { kind: "external", supplies: "system" };
    if (name.includes("\\")) {
      const meant = this.resolve(from, { ...include, name: name.replace(/\\+/g, "/") }, command);
      return meant.kind === "project" ? { ...meant, fault: meant.fault ?? "backslash" } : meant;
    }
    const dirs = this.searchPath(command);
    const start = include.variant === "include_next" ? dirs.findIndex((dir) => join(dir, name) === from) + 1 : 0;
    for (const dir of dirs.slice(start)) {
      const path = this.files.locate(join(dir, name));
      if (path && (path !== from || !include.variant)) return { kind: "project", path };
    }
    const matches = this.endingIn(name).filter((path) => path !== from);
    const isKnownPath = command.flags.includeDirsComplete;
    if (isStandardHeader(name, command.language)) {
      if (isKnownPath || matches.length === 0) return { kind: "standard", header: name };
      // A project's own `string.h` hides the standard one only if other includes show that its folder is on the path.
      const mayBeOwn = !angled || name.includes("/");
      const own = matches.filter((path) => mayBeOwn && this.isOnPath(path.slice(0, -name.length - 1), path));
      return own.length > 0 ? this.infer(from, name, own, command) : { kind: "standard", header: name };
    }
    const generated = this.resolveGenerated(from, name, isKnownPath || matches.length === 0);
    if (generated) return generated;
    if (!isKnownPath && matches.length > 0) return this.infer(from, name, matches, command);
    return this.resolveMistake(from, include, dirs, matches, isKnownPath) ?? resolveExternal(this.files, include);
  }

  /**
   * Chooses among the files that match an include when the include path is unknown. It prefers a file that is found
   * from a folder above the source or the includer, or from a nearby `include`, `inc` or `src`, and then the nearest.
   */
  private infer(from: string, name: string, matches: readonly string[], command: CompileCommand): Resolution {
    if (matches.length === 1) return { kind: "project", path: matches[0]! };
    const score = (path: string): number => {
      const dir = path.slice(0, Math.max(path.length - name.length - 1, 0));
      const isAbove = isInside(command.path, dir) || isInside(from, dir);
      const isConventional =
        /(^|\/)(include|inc|src)$/.test(dir) && (isInside(command.path, dirname(dir)) || isInside(from, dirname(dir)));
      return isAbove || isConventional ? 100 + sharedFolders(path, command.path) : sharedFolders(path, command.path);
    };
    const best = Math.max(...matches.map(score));
    const [path, ...ambiguousWith] = matches.filter((each) => score(each) === best);
    return { kind: "project", path: path!, ...(ambiguousWith.length > 0 && { ambiguousWith }) };
  }

  /**
   * Whether `dir` must be on the include path, because some include of a header in it or next to `header` can be
   * resolved in no other way.
   */
  private isOnPath(dir: string, header: string): boolean {
    return remember(this.inferredDirs, `${dir}\0${dirname(header)}`, () => {
      for (const path of [...new Set([dir, dirname(header)])].flatMap((each) => this.files.indexedIn(each))) {
        if (!isHeaderName(path)) continue;
        const name = dir ? path.slice(dir.length + 1) : path;
        if (isStandardHeader(name, "c++") || this.endingIn(name).length > 1) continue;
        const isNeeded = ({ spelling, from }: { spelling: string; from: string }): boolean =>
          includedPath(spelling) === name && (spelling[0] === "<" || dirname(from) !== dir);
        if (this.files.includesNaming(basename(path)).some(isNeeded)) return true;
      }
      return false;
    });
  }

  /**
   * Resolves the name to a header that the build generates. With `mayGuess`, a template such as `config.h.in` is enough
   * even if no build file mentions it. Returns undefined if the header does not seem to be generated.
   */
  private resolveGenerated(from: string, name: string, mayGuess: boolean): Resolution | undefined {
    const tail = name.replace(/^(\.\.?\/)+/, "");
    for (const system of this.builds.systems) {
      const written = generatedByName(system)
        .get(basename(tail))
        ?.find(({ path }) => endsWithPath(path, tail));
      const template = this.files.locate(written?.template);
      if (template && this.files.isIndexed(template))
        return { kind: "project", path: template, isConfiguredTemplate: true };
      if (written && /(^|[/_-])exports?\.h\w*$/i.test(name)) return { kind: "external", supplies: "exports" };
      if (written) return resolveGeneratorOutput(this.files, name);
    }
    if (!mayGuess) return undefined;
    const [template] = nearestFirst(
      from,
      TEMPLATE_ENDINGS.flatMap((ending) => this.endingIn(basename(tail) + ending)),
    );
    if (template)
      return this.files.isIndexed(template)
        ? { kind: "project", path: template, isConfiguredTemplate: true }
        : { kind: "external", supplies: "macros" };
    return undefined;
  }

  /** Finds the file that a failing include was meant to name. Returns undefined if the header is probably external. */
  private resolveMistake(
    from: string,
    { name, angled }: Include,
    dirs: readonly string[],
    matches: readonly string[],
    isKnownPath: boolean,
  ): Resolution | undefined {
    const meant = (path: string, fault: IncludeFault): Resolution => ({ kind: "project", path, fault });
    const beside = join(dirname(from), name);
    const searched = [...(angled ? [] : [beside]), ...dirs.map((dir) => join(dir, name))].map((path) =>
      path?.toLowerCase(),
    );
    const miscased = this.files
      .named(basename(name))
      .find(
        (path) =>
          path !== from &&
          this.files.has(path) &&
          (searched.includes(path.toLowerCase()) ||
            (!isKnownPath && !angled && endsWithPath(path.toLowerCase(), name.toLowerCase()))),
      );
    if (miscased && !isDistinctFrom(this.files, miscased, name)) return meant(miscased, "case");
    if (angled && beside && matches.includes(beside)) return meant(beside, "angled");
    if (this.mayBeInSubmodule(from, name, dirs) || isGeneratorOutput(this.files, name)) return undefined;
    // `<io.h>` is the Windows header, and not the project's `util/io.h`.
    if (angled && isInstalledLibraryHeader(name) && !name.includes("/")) return undefined;
    if (matches.length > 0) {
      const isNamesake = (path: string): boolean =>
        isDistinctFrom(this.files, path, name) || (angled === true && isStandIn(path, from, name));
      const [nearest] = nearestFirst(
        from,
        matches.filter((path) => !isNamesake(path)),
      );
      return nearest === undefined ? undefined : meant(nearest, "offPath");
    }
    if (angled) return undefined;

    // A file with this name in another folder counts if the include is relative, or starts with one of its folders.
    const [moved] = name.includes("/")
      ? nearestFirst(
          from,
          this.endingIn(basename(name)).filter((path) => path !== from && !isDistinctFrom(this.files, path, name)),
        )
      : [];
    if (moved && (name.startsWith(".") || dirname(moved).split("/").includes(name.split("/")[0]!)))
      return meant(moved, "offPath");
    const nearMiss = this.findMisspelt(name, [dirname(from), ...dirs], isKnownPath);
    return nearMiss && nearMiss !== from ? meant(nearMiss, "misspelt") : undefined;
  }

  /** Finds a header with a similar name, which the include would reach if it were spelt that way. */
  private findMisspelt(name: string, dirs: readonly string[], isKnownPath: boolean): string | undefined {
    const written = basename(name).toLowerCase();
    for (const other of remember(this.lookalikes, written, () => namesLike(written, this.files.names))) {
      const path = this.files.named(other).find((each) => {
        const spelt = name.slice(0, -written.length) + basename(each);
        return isKnownPath ? dirs.some((dir) => join(dir, spelt) === each) : endsWithPath(each, spelt);
      });
      if (path) return this.files.locate(path);
    }
    return undefined;
  }

  private mayBeInSubmodule(from: string, name: string, dirs: readonly string[]): boolean {
    const places = [dirname(from), ...dirs].flatMap((dir) => join(dir, name) ?? []);
    return this.submoduleDirs().some((dir) => places.some((place) => isInside(place, dir)));
  }

  private submoduleDirs(): string[] {
    const declared = this.files.has(".gitmodules")
      ? this.files.text(".gitmodules").matchAll(/^\s*path\s*=\s*(.+?)\s*$/gm)
      : [];
    return [...this.files.submodules, ...Array.from(declared, (match) => match[1]!)];
  }

  /** Finds the repository's file that shares the longest ending with an absolute path. System folders are excepted. */
  private resolveAbsolute(from: string, name: string): Resolution | undefined {
    if (/^\/(usr|opt|Library|System)\//.test(name)) return undefined;
    const parts = name.split(/[/\\]+/);
    for (let first = 1; first < parts.length; first++) {
      const [path] = nearestFirst(from, this.endingIn(parts.slice(first).join("/")));
      if (path && path !== from) return { kind: "project", path, fault: "absolute" };
    }
    return undefined;
  }
}

const generatedByName = memoize(({ generated }: BuildSystem) => groupBy(generated, ({ path }) => basename(path)));

/**
 * The header names that differ from `written` only in their extension or by a typo. A short name allows fewer edits.
 */
function namesLike(written: string, names: Iterable<string>): string[] {
  const allowed = stem(written).length < 4 ? 0 : stem(written).length < 6 ? 1 : 2;
  const found: string[] = [];
  for (const other of names) {
    if (other[0] !== written[0] || Math.abs(other.length - written.length) > 2 || !isHeaderName(other)) continue;
    const edits = distance(other, written);
    if (stem(other) === stem(written) || edits <= allowed || (edits <= 2 && isTransposed(other, written)))
      found.push(other);
  }
  return found;
}

const isTransposed = (a: string, b: string): boolean => [...a].sort().join("") === [...b].sort().join("");

/** Whether the name looks like the output of a code generator, such as `message.pb.h`, or `ui_main.h` for `main.ui`. */
function isGeneratorOutput(files: Files, name: string): boolean {
  const input = basename(name)
    .replace(/^(ui|moc)_/, "")
    .replace(/(_generated|_types)?\..*$/, "");
  return (
    /\.(moc|pb\.h|tab\.h|generated\.h)$/.test(name) ||
    GENERATOR_INPUTS.some((extension) => files.named(`${input}.${extension}`).length > 0)
  );
}

/** Guesses from an external header's name what it may provide. */
function resolveExternal(files: Files, { name, angled }: Include): Resolution {
  if (!angled && isGeneratorOutput(files, name)) return resolveGeneratorOutput(files, name, "anything");
  return {
    kind: "external",
    supplies: CONFIGURATION_HEADER.test(basename(name)) && (!angled || /conf/i.test(name)) ? "macros" : "system",
  };
}

/** Resolves a header that the build generates. The inputs of Qt's `uic` and of `protoc` tell what it may hold. */
function resolveGeneratorOutput(
  files: Files,
  name: string,
  supplies: "macros" | "anything" = CONFIGURATION_HEADER.test(name) ? "macros" : "anything",
): Resolution {
  const input = basename(name)
    .replace(/^ui_(.+)\.h$/, "$1.ui")
    .replace(/(\.grpc)?\.pb\.h$/, ".proto");
  const generatedFrom = input === basename(name) ? [] : files.named(input).filter((path) => files.has(path));
  return generatedFrom.length > 0
    ? { kind: "external", supplies: "anything", generatedFrom }
    : { kind: "external", supplies };
}
