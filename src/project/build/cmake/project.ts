// The targets, folders and properties that a CMake project's commands declare.
import { NEVER, type Guard } from "../guard.js";
import type { Target } from "../model.js";
import type { Origin } from "../origin.js";
import { choose, given, under, type Value } from "../value.js";
import { concatLists } from "./arguments.js";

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

export type TargetKind = Target["kind"] | "interface" | "imported" | "custom";

export class DeclaredTarget {
  when = NEVER;
  readonly kinds: { kind: TargetKind; when: Guard }[] = [];
  readonly properties = new Properties();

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
  private readonly sources = new Map<string, Properties>();

  addAlias(alias: string, name: string, when: Guard): void {
    this.aliases.set(alias, [...(this.aliases.get(alias) ?? []), { name, when }]);
  }

  /** The targets that a name may stand for. */
  find(name: string): { target: DeclaredTarget; when: Guard }[] {
    const own = this.targets.get(name);
    const aliased = (this.aliases.get(name) ?? []).flatMap((alias) => {
      const target = this.targets.get(alias.name);
      return target ? [{ target, when: alias.when }] : [];
    });
    return own ? [{ target: own, when: own.when }, ...aliased] : aliased;
  }

  sourceProperties(path: string): Properties | undefined {
    return this.sources.get(path);
  }

  ensureSourceProperties(path: string): Properties {
    if (!this.sources.has(path)) this.sources.set(path, new Properties());
    return this.sources.get(path)!;
  }
}
