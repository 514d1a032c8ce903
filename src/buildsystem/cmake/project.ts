// The targets, directories and properties that a CMake project's commands declare.
import { remember } from "../../base/collections.js";
import type { BuildFileSpan } from "../build-file.js";
import { choose, type ConditionalText, given, under, type Word } from "../conditional-text.js";
import type { Target } from "../model.js";
import { NEVER, type PresenceCondition } from "../presence-condition.js";
import { concatLists } from "./arguments.js";

export class CMakeProject {
  readonly targets = new Map<string, DeclaredTarget>();
  readonly global = new PropertyMap();
  /** Whether the build copies headers into the build folder in a way that the reader did not follow. */
  copiesHeaders = false;
  /** The calls of commands from outside the repository. Unknown text that such a call sets has its span. */
  readonly outsideCalls = new Set<BuildFileSpan | undefined>();
  private readonly aliases = new Map<string, { name: string; when: PresenceCondition }[]>();
  private readonly linked = new Map<string, ReturnType<CMakeProject["find"]>>();
  private readonly sources = new Map<string, PropertyMap>();

  addAlias(alias: string, name: string, when: PresenceCondition): void {
    this.aliases.set(alias, [...(this.aliases.get(alias) ?? []), { name, when }]);
  }

  /** The targets that a name or an alias may refer to, each with the condition under which it does. */
  find(name: string): { target: DeclaredTarget; when: PresenceCondition }[] {
    const own = this.targets.get(name);
    if (!this.aliases.has(name)) return own ? [{ target: own, when: own.when }] : [];
    const aliased = this.aliases.get(name)!.flatMap((alias) => {
      const target = this.targets.get(alias.name);
      return target ? [{ target, when: alias.when }] : [];
    });
    return own ? [{ target: own, when: own.when }, ...aliased] : aliased;
  }

  /** Like `find`, for a word of a link line. The result is cached, so call this only after all files have been read. */
  findLinked(word: string): ReturnType<CMakeProject["find"]> {
    return remember(this.linked, word, () =>
      this.find(
        word
          .replace(WHOLE_ARCHIVE_OF, "")
          .replace(OBJECTS_OF, "")
          .replace(/^-l(?=.)/, ""),
      ),
    );
  }

  sourceProperties(path: string): PropertyMap | undefined {
    return this.sources.get(path);
  }

  ensureSourceProperties(path: string): PropertyMap {
    return remember(this.sources, path, () => new PropertyMap());
  }
}

/**
 * `$<TARGET_OBJECTS:name>` and `$<LINK_LIBRARY:WHOLE_ARCHIVE,name>` evaluate to these prefixes followed by the name.
 */
export const OBJECTS_OF = "objects of ";
export const WHOLE_ARCHIVE_OF = "whole of ";

export class PropertyMap {
  constructor(private readonly values = new Map<string, ConditionalText>()) {}

  get(name: string): ConditionalText {
    return this.values.get(name) ?? [];
  }

  set(name: string, value: ConditionalText, when: PresenceCondition): void {
    this.values.set(name, choose(when, value, this.get(name)));
  }

  append(name: string, list: ConditionalText, when: PresenceCondition): void {
    if (list.length > 0) this.values.set(name, concatLists(this.get(name), under(list, when)));
  }

  prepend(name: string, list: ConditionalText, when: PresenceCondition): void {
    if (list.length > 0) this.values.set(name, concatLists(under(list, when), this.get(name)));
  }

  copy(): PropertyMap {
    return new PropertyMap(new Map(this.values));
  }
}

export type CMakeLanguage = "C" | "CXX";

export type TargetKind = Target["kind"] | "interface" | "imported" | "custom";

export class DeclaredTarget {
  when = NEVER;
  readonly kinds: { kind: TargetKind; when: PresenceCondition }[] = [];
  readonly properties = new PropertyMap();
  /** Caches the words of each property with generator expressions evaluated. Used after all files have been read. */
  readonly evaluated = new Map<string, readonly Word[]>();

  constructor(
    readonly name: string,
    public at: BuildFileSpan,
    public folder: CMakeDirectory,
  ) {}

  /** The value of a property, simplified by assuming that the target exists. */
  property(name: string): ConditionalText {
    return given(this.properties.get(name), this.when);
  }

  /**
   * The target's kind in the default build. If that is undecided and may be `static`, it is `static`, because a static
   * library supports the fewest claims of a link fault.
   */
  get kind(): TargetKind {
    if (this.kinds.length === 1) return this.kinds[0]!.kind;
    const truths = this.kinds.map(({ when }) => when.given(this.when).truth);
    const likeliest = this.kinds.filter((_, index) => truths[index] === Math.max(...truths)).map(({ kind }) => kind);
    return likeliest.includes("static") ? "static" : (likeliest[0] ?? "custom");
  }
}

/** A directory in CMake's sense: one run of a folder's CMakeLists.txt. Its paths are absolute. */
export interface CMakeDirectory {
  readonly source: string;
  readonly binary: string;
  readonly properties: PropertyMap;
  readonly targets: { target: DeclaredTarget; when: PresenceCondition }[];
}
