// Holds a tree's build systems, and derives the compile commands of each source from them.
import { deserialize, serialize } from "node:v8";
import { append, remember, uniqueBy } from "../base/collections.js";
import { digest } from "../base/digest.js";
import { isSourceName, type Language, sourceLanguage } from "../base/file-kinds.js";
import { dirname, isInside } from "../base/paths.js";
import { and, MAYBE, NO, YES } from "../base/truth.js";
import type { Files } from "../index/index.js";
import type { Cache } from "../store/cache.js";
import { type Configuration, configurationKey, otherPlatformOf, guessPlatform } from "../toolchain/index.js";
import { commandIn, type CompileCommand, UNKNOWN_FLAGS } from "./compile-command.js";
import { buildEditor } from "./edit/editor.js";
import type { BuildEditor, BuildInput, BuildSystem, Listing, SkippedPart, Target, TargetSource } from "./model.js";
import { readBuildSystems } from "./systems.js";

interface StoredModel {
  /**
   * The blob id of each file that was read, or `""` if it did not exist. The model is valid while these are the same.
   */
  readonly blobIds: Map<string, string>;
  readonly systems: BuildSystem[];
}

export class Builds {
  readonly systems: readonly BuildSystem[];
  readonly editor: BuildEditor;
  /** The build files that were read. */
  readonly buildFiles: ReadonlySet<string>;
  private readonly blobIds: ReadonlyMap<string, string>;
  private readonly compiled = new Map<string, [BuildSystem, Target, TargetSource][]>();
  private readonly listed = new Map<string, [BuildSystem, Listing][]>();
  private readonly commands = new Map<string, CompileCommand[]>();

  /**
   * `twin` is the `Builds` of a tree with the same paths, in the same configuration. Its model is reused if none of the
   * files that it read differs.
   */
  constructor(
    private readonly files: Files,
    private readonly configuration: Configuration,
    cache: Cache,
    twin?: Builds,
  ) {
    const blobIds = new Map<string, string>();
    const input = inputOf(files, configuration, blobIds);
    const stored =
      twin && isCurrent(twin.blobIds, files)
        ? { blobIds: twin.blobIds, systems: twin.systems }
        : readSystems(files, input, cache, blobIds);
    this.blobIds = stored.blobIds;
    this.systems = stored.systems;
    this.editor = buildEditor(input);
    this.buildFiles = new Set(this.systems.flatMap(({ files }) => files));
    if (twin?.systems === this.systems) {
      this.compiled = twin.compiled;
      this.listed = twin.listed;
      return;
    }
    for (const system of this.systems) {
      for (const listing of system.listings)
        append(this.listed, files.locate(listing.source) ?? listing.source, [system, listing]);
      for (const target of system.targets) {
        for (const source of target.sources)
          append(this.compiled, files.locate(source.path) ?? source.path, [system, target, source]);
      }
    }
  }

  /** Whether the repository has no build file that lists a source, defines a target or could not be followed. */
  get hasNoBuildFiles(): boolean {
    return (
      this.listed.size + this.compiled.size === 0 &&
      this.systems.every(
        ({ unreadDirs, targets, skipped }) => unreadDirs.length + targets.length + skipped.length === 0,
      )
    );
  }

  /** The places where build files name a source or match it with a pattern. */
  listingsOf(path: string): readonly [BuildSystem, Listing][] {
    return this.listed.get(path) ?? [];
  }

  targetsOf(path: string): readonly [BuildSystem, Target, TargetSource][] {
    return this.compiled.get(path) ?? [];
  }

  isListed(path: string): boolean {
    return this.compiled.has(path) || this.listed.has(path);
  }

  /** Whether a build file that we could not follow may compile this source. */
  mayBeBuiltByUnreadFile(path: string, systems = this.systems): boolean {
    return systems.some(({ unreadDirs }) => unreadDirs.some((dir) => isInside(path, dir)));
  }

  /** The parts of build files that were not understood, and are in these files or may change how they are built. */
  skippedPartsFor(paths: readonly string[]): SkippedPart[] {
    const wanted = new Set(paths);
    return this.systems.flatMap((system) => {
      if (system.skipped.length === 0) return [];
      const targets = new Set(
        paths.flatMap((path) => this.targetsOf(path).flatMap(([each, { name }]) => (each === system ? name : []))),
      );
      const inFolders = system.skipped.filter(
        ({ affects }) => "folder" in affects && paths.some((each) => isInside(each, affects.folder)),
      );
      // Code that was not read makes the variables after it unknown, so a target's unknown parts would only repeat it.
      const inTargets = system.skipped.filter(({ affects }) => "target" in affects && targets.has(affects.target));
      return [
        ...(inFolders.length > 0 ? inFolders : inTargets),
        ...system.skipped.filter(({ path }) => wanted.has(path)),
      ];
    });
  }

  /**
   * The distinct compile commands of a source, with those that the default build surely runs first. A source that no
   * build file lists gets a command with unknown flags, unless `isIncluded` says that another file includes it.
   */
  commandsOf(path: string, isIncluded: () => boolean): readonly CompileCommand[] {
    return remember(this.commands, path, () => {
      const language = sourceLanguage(path);
      if (!language || !isSourceName(path) || !this.files.has(path)) return [];
      const compiled = this.targetsOf(path).map(([system, target, source]) => commandIn(system, target, source, path));
      const listed = this.listingsOf(path)
        .filter(([system]) => !compiled.some((command) => command.system === system))
        .map(([system, { active, condition }]): CompileCommand => ({
          ...{ path, language, flags: UNKNOWN_FLAGS, system, condition },
          platform: (active === NO && guessPlatform(path, condition)) || system.platform,
          // If a build with known targets covers the source, that is the default build, and a listing alone does not
          // prove that the source is compiled.
          built: system.targets.length > 0 || this.isUnderSystemWithTargets(path) ? and(active, MAYBE) : active,
        }));
      const commands = [...compiled, ...listed].sort((a, b) => b.built - a.built);
      if (commands.length > 0)
        return uniqueBy(commands, ({ flags, platform }) => (flags === UNKNOWN_FLAGS ? platform : flags));
      return isIncluded()
        ? []
        : [
            {
              path,
              language,
              flags: UNKNOWN_FLAGS,
              platform: this.configuration.platform,
              ...this.guessUnlisted(path),
            },
          ];
    });
  }

  /** A command for a file that no build compiles, such as a header that is read on its own. */
  standaloneCommand(path: string, language: Language): CompileCommand {
    return { path, language, flags: UNKNOWN_FLAGS, platform: this.configuration.platform, built: NO };
  }

  /** Whether the path is under the folder of a build system that has a target which is surely built. */
  private isUnderSystemWithTargets(path: string): boolean {
    return this.systems.some(
      ({ entry, targets }) => isInside(path, dirname(entry)) && targets.some(({ active }) => active === YES),
    );
  }

  /** Guesses whether the default build compiles a source that no build file lists. */
  private guessUnlisted(path: string): Pick<CompileCommand, "built" | "condition"> & Partial<CompileCommand> {
    // A path that names another platform is not built, and that name is shown as the condition.
    const platformLabel = otherPlatformOf(path);
    if (platformLabel)
      return { built: NO, condition: platformLabel, platform: guessPlatform(path) ?? this.configuration.platform };
    if (this.hasNoBuildFiles) return { built: YES };
    const isUnderSystemWithListings = this.systems.some(
      ({ entry, listings }) => listings.length > 0 && isInside(path, dirname(entry)),
    );
    return { built: isUnderSystemWithListings && !this.mayBeBuiltByUnreadFile(path) ? NO : MAYBE };
  }
}

/** The view of the tree that build file readers get. Every file that they read is recorded in `blobIds`. */
function inputOf(files: Files, configuration: Configuration, blobIds: Map<string, string>): BuildInput {
  let paths: string[] | undefined;
  return {
    get paths() {
      return (paths ??= [...files.tree.keys()].filter((path) => files.tree.get(path)!.kind !== "submodule"));
    },
    submodules: files.submodules,
    configuration,
    has: (path) => files.locate(path) !== undefined,
    prefetch: (wanted) => files.prefetch(wanted.filter((path) => files.has(path))),
    read(path) {
      const real = files.locate(path);
      blobIds.set(path, real ? files.idOf(real) : "");
      return real && files.text(real);
    },
  };
}

/** Whether every file in `blobIds` has the same content in this tree. */
function isCurrent(blobIds: ReadonlyMap<string, string>, files: Files): boolean {
  for (const [path, id] of blobIds) {
    const real = files.locate(path);
    if ((real ? files.idOf(real) : "") !== id) return false;
  }
  return true;
}

/** Raise this when a reader produces a different model from the same files. */
const BUILDS_VERSION = 6;
/** The cache keeps one model for the base and one for the head. */
const MODELS_KEPT = 2;

/** Takes the model from the cache, or reads the build files. The key has every path, because globs depend on them. */
function readSystems(files: Files, input: BuildInput, cache: Cache, blobIds: Map<string, string>): StoredModel {
  const key = `builds/${BUILDS_VERSION}/${digest(configurationKey(input.configuration) + [...files.tree.keys()].join("\0"))}`;
  const bytes = cache.get(key);
  const models = bytes ? (deserialize(bytes) as StoredModel[]) : [];
  const known = models.find((model) => isCurrent(model.blobIds, files));
  if (known) return known;
  const fresh = { systems: readBuildSystems(input), blobIds };
  cache.put(key, serialize([fresh, ...models].slice(0, MODELS_KEPT)));
  return fresh;
}
