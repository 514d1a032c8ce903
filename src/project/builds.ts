// A tree's build systems, and the ways in which they compile each source.
import { deserialize, serialize } from "node:v8";
import { FACTS_VERSION, type Language } from "../cpp/facts.js";
import { digest } from "./blob-facts.js";
import { buildEditor, readBuildSystems } from "./build/index.js";
import type {
  BuildEditor,
  BuildInput,
  BuildSystem,
  CompileFlags,
  Listing,
  Platform,
  Target,
  TargetSource,
} from "./build/model.js";
import { append, remember, uniqueBy } from "./collections.js";
import type { Files } from "./files.js";
import { dirname, isInside, isSourceName, otherPlatformOf, sourceLanguage } from "./paths.js";
import type { ProjectSettings } from "./settings.js";
import { and, MAYBE, NO, type Truth, YES } from "./truth.js";

/** One compilation: a source, or a header that nothing includes, with its flags. */
export interface Unit {
  readonly path: string;
  readonly language: Language;
  readonly flags: CompileFlags;
  readonly platform: Platform;
  /** Whether the default build compiles it. Only such a unit is a witness. */
  readonly built: Truth;
  /** What it takes to be built, in the author's words. */
  readonly condition?: string;
  readonly system?: BuildSystem;
  readonly target?: Target;
  /** Macros that are held to a value, or to being undefined, to look into a branch that is off. */
  readonly assumed?: ReadonlyMap<string, string | false>;
}

export const UNKNOWN_FLAGS: CompileFlags = {
  includeDirs: [],
  includeDirsComplete: false,
  defines: new Map(),
  forcedIncludes: [],
  complete: true,
  common: NO,
};

interface Stored {
  /** The blob of each file that was read, or `""` for one that was not there. */
  readonly read: Map<string, string>;
  readonly systems: BuildSystem[];
}

export class Builds {
  readonly systems: readonly BuildSystem[];
  readonly editor: BuildEditor;
  readonly files: ReadonlySet<string>;
  private readonly read: ReadonlyMap<string, string>;
  private readonly compiled = new Map<string, [BuildSystem, Target, TargetSource][]>();
  private readonly listed = new Map<string, [BuildSystem, Listing][]>();
  private readonly units = new Map<string, Unit[]>();

  /** `twin` is the same reading of a tree with the same paths. */
  constructor(
    private readonly tree: Files,
    settings: ProjectSettings,
    twin?: Builds,
  ) {
    const read = new Map<string, string>();
    const input = inputOf(tree, settings, read);
    const stored =
      twin && isCurrent(twin.read, tree) ? { read: twin.read, systems: twin.systems } : readSystems(tree, input, read);
    this.read = stored.read;
    this.systems = stored.systems;
    this.editor = buildEditor(input);
    this.files = new Set(this.systems.flatMap(({ files }) => files));
    if (twin?.systems === this.systems) {
      this.compiled = twin.compiled;
      this.listed = twin.listed;
      return;
    }
    for (const system of this.systems) {
      for (const listing of system.listings)
        append(this.listed, tree.locate(listing.source) ?? listing.source, [system, listing]);
      for (const target of system.targets) {
        for (const source of target.sources)
          append(this.compiled, tree.locate(source.path) ?? source.path, [system, target, source]);
      }
    }
  }

  /** Whether no build file says anything about any source. */
  get isAbsent(): boolean {
    return (
      this.listed.size + this.compiled.size === 0 &&
      this.systems.every(({ unreadDirs, targets }) => unreadDirs.length + targets.length === 0)
    );
  }

  listingsOf(path: string): readonly [BuildSystem, Listing][] {
    return this.listed.get(path) ?? [];
  }

  targetsOf(path: string): readonly [BuildSystem, Target, TargetSource][] {
    return this.compiled.get(path) ?? [];
  }

  isListed(path: string): boolean {
    return this.compiled.has(path) || this.listed.has(path);
  }

  /** Whether a build file that we could not follow may compile it. */
  isUnread(path: string, systems = this.systems): boolean {
    return systems.some(({ unreadDirs }) => unreadDirs.some((dir) => isInside(path, dir)));
  }

  /** The different ways in which a source is compiled, the surest first. `isIncluded` is asked of an unlisted one. */
  unitsOf(path: string, isIncluded: () => boolean): readonly Unit[] {
    return remember(this.units, path, () => {
      const language = sourceLanguage(path);
      if (!language || !isSourceName(path) || !this.tree.has(path)) return [];
      const compiled = this.targetsOf(path).map(([system, target, source]) => unitIn(system, target, source, path));
      const listed = this.listingsOf(path)
        .filter(([system]) => !compiled.some((unit) => unit.system === system))
        .map(([system, { active, condition }]): Unit => ({
          ...{ path, language, flags: UNKNOWN_FLAGS, system, condition },
          platform: (active === NO && platformMeant(path, condition)) || system.platform,
          // Where a build that we can follow covers the source, that is the default one, and a bare list proves nothing.
          built: system.targets.length > 0 || this.isFollowed(path) ? and(active, MAYBE) : active,
        }));
      const units = [...compiled, ...listed].sort((a, b) => b.built - a.built);
      if (units.length > 0)
        return uniqueBy(units, ({ flags, platform }) => (flags === UNKNOWN_FLAGS ? platform : flags));
      return isIncluded() ? [] : [{ path, language, flags: UNKNOWN_FLAGS, platform: "linux", ...this.unlisted(path) }];
    });
  }

  private isFollowed(path: string): boolean {
    return this.systems.some(
      ({ entry, targets }) => isInside(path, dirname(entry)) && targets.some(({ active }) => active === YES),
    );
  }

  private unlisted(path: string): Pick<Unit, "built" | "condition"> & Partial<Unit> {
    const platform = otherPlatformOf(path);
    if (platform) return { built: NO, condition: platform, platform: platformMeant(path) ?? "linux" };
    if (this.isAbsent) return { built: YES };
    const isCovered = this.systems.some(({ entry, listings }) => listings.length > 0 && isInside(path, dirname(entry)));
    return { built: isCovered && !this.isUnread(path) ? NO : MAYBE };
  }
}

export function unitIn(system: BuildSystem, target: Target, source: TargetSource, path: string): Unit {
  const { flags } = source;
  const language = flags.language ?? sourceLanguage(path) ?? "c";
  const condition = source.condition ?? target.condition;
  const built = and(target.active, source.active);
  return {
    path,
    language,
    flags,
    platform: (built === NO && platformMeant(path, condition)) || system.platform,
    built,
    condition,
    system,
    target,
  };
}

/** The platform of a source that the default build leaves out, by its name or by what it takes to be built. */
function platformMeant(path: string, condition = ""): Platform | undefined {
  const words = `${otherPlatformOf(path)} ${/\bnot\b|!|\belse\b/i.test(condition) ? "" : condition}`;
  if (/\b(win|win32|win64|windows|msvc|mingw|uwp)\b/i.test(words)) return "windows";
  return /\b(darwin|apple|macosx?|osx|mac|ios)\b/i.test(words) ? "macos" : undefined;
}

function inputOf(files: Files, settings: ProjectSettings, read: Map<string, string>): BuildInput {
  let paths: string[] | undefined;
  return {
    get paths() {
      return (paths ??= [...files.tree.keys()].filter((path) => files.tree.get(path)!.kind !== "submodule"));
    },
    submodules: files.submodules,
    options: settings.buildOptions,
    has: (path) => files.locate(path) !== undefined,
    prefetch: (wanted) => files.prefetch(wanted.filter((path) => files.has(path))),
    read(path) {
      const real = files.locate(path);
      read.set(path, real ? files.idOf(real) : "");
      return real && files.text(real);
    },
  };
}

function isCurrent(read: ReadonlyMap<string, string>, files: Files): boolean {
  for (const [path, id] of read) {
    const real = files.locate(path);
    if ((real ? files.idOf(real) : "") !== id) return false;
  }
  return true;
}

/** Raise it when a reader gives another model for the same files. */
const BUILDS_VERSION = 4;
/** The base's reading and the head's. */
const READINGS_KEPT = 2;

function readSystems(files: Files, input: BuildInput, read: Map<string, string>): Stored {
  const { cache } = files.facts;
  const key = `builds/${FACTS_VERSION}.${BUILDS_VERSION}/${digest(JSON.stringify([...input.options]) + [...files.tree.keys()].join("\0"))}`;
  const bytes = cache.get(key);
  const readings = bytes ? (deserialize(bytes) as Stored[]) : [];
  const known = readings.find((reading) => isCurrent(reading.read, files));
  if (known) return known;
  const fresh = { systems: readBuildSystems(input), read };
  cache.put(key, serialize([fresh, ...readings].slice(0, READINGS_KEPT)));
  return fresh;
}
