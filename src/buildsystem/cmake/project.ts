// The targets, folders and properties that a CMake project's commands declare.
import { remember } from "../../base/collections.js";
import { type Guard, NEVER } from "../guard.js";
import type { Target } from "../model.js";
import type { Origin } from "../origin.js";
import { choose, given, under, type Value, type Word } from "../value.js";
import { concatLists } from "./arguments.js";

/** What `$<TARGET_OBJECTS:name>` and `$<LINK_LIBRARY:WHOLE_ARCHIVE,name>` turn into, before the name. */
export const OBJECTS_OF = "objects of ";
export const WHOLE = "whole of ";

export class Properties {
  constructor(private readonly values = new Map<string, Value>()) {}

  get(name: string): Value {
    return this.values.get(name) ?? [];
  }

  set(name: string, value: Value, when: Guard): void {
    this.values.set(name, choose(when, value, this.get(name)));
  }

  append(name: string, list: Value, when: Guard): void {
    if (list.length > 0) this.values.set(name, concatLists(this.get(name), under(list, when)));
  }

  prepend(name: string, list: Value, when: Guard): void {
    if (list.length > 0) this.values.set(name, concatLists(under(list, when), this.get(name)));
  }

  copy(): Properties {
    return new Properties(new Map(this.values));
  }
}

export type CMakeLanguage = "C" | "CXX";

export type TargetKind = Target["kind"] | "interface" | "imported" | "custom";

export class DeclaredTarget {
  when = NEVER;
  readonly kinds: { kind: TargetKind; when: Guard }[] = [];
  readonly properties = new Properties();
  /** The words of its properties after their generator expressions, once all files have been read. */
  readonly evaluated = new Map<string, readonly Word[]>();

  constructor(
    readonly name: string,
    public at: Origin,
    public folder: Folder,
  ) {}

  /** A property, taking for granted that the target exists. */
  property(name: string): Value {
    return given(this.properties.get(name), this.when);
  }

  /** Its kind in the default build. Where that is open, a static library, which proves least. */
  get kind(): TargetKind {
    if (this.kinds.length === 1) return this.kinds[0]!.kind;
    const truths = this.kinds.map(({ when }) => when.given(this.when).truth);
    const likeliest = this.kinds.filter((_, index) => truths[index] === Math.max(...truths)).map(({ kind }) => kind);
    return likeliest.includes("static") ? "static" : (likeliest[0] ?? "custom");
  }
}

/** One visit to a folder's CMakeLists.txt. Its paths are absolute. */
export interface Folder {
  readonly source: string;
  readonly binary: string;
  readonly properties: Properties;
  readonly targets: { target: DeclaredTarget; when: Guard }[];
}

export class Project {
  readonly targets = new Map<string, DeclaredTarget>();
  readonly global = new Properties();
  /** Whether headers reach the build folder in a way that was not followed. */
  copiesHeaders = false;
  private readonly aliases = new Map<string, { name: string; when: Guard }[]>();
  private readonly linked = new Map<string, ReturnType<Project["find"]>>();
  private readonly sources = new Map<string, Properties>();

  addAlias(alias: string, name: string, when: Guard): void {
    this.aliases.set(alias, [...(this.aliases.get(alias) ?? []), { name, when }]);
  }

  /** The targets that a name may stand for. */
  find(name: string): { target: DeclaredTarget; when: Guard }[] {
    const own = this.targets.get(name);
    if (!this.aliases.has(name)) return own ? [{ target: own, when: own.when }] : [];
    const aliased = this.aliases.get(name)!.flatMap((alias) => {
      const target = this.targets.get(alias.name);
      return target ? [{ target, when: alias.when }] : [];
    });
    return own ? [{ target: own, when: own.when }, ...aliased] : aliased;
  }

  /** The same for a word of a link line, once all files have been read. */
  findLinked(word: string): ReturnType<Project["find"]> {
    return remember(this.linked, word, () =>
      this.find(
        word
          .replace(WHOLE, "")
          .replace(OBJECTS_OF, "")
          .replace(/^-l(?=.)/, ""),
      ),
    );
  }

  sourceProperties(path: string): Properties | undefined {
    return this.sources.get(path);
  }

  ensureSourceProperties(path: string): Properties {
    return remember(this.sources, path, () => new Properties());
  }
}
