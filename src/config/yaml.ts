// YAML text to plain data that knows its lines. js-yaml parses; its own `load` would drop the positions,
// stop at the first repeated key, and turn a macro's `0x10` or `1.10` into another spelling.
import { type Event, EVENT_ID, getScalarValue, parseEvents, SCALAR_STYLE, YAMLException } from "js-yaml";
import { lineStarts, positionAt } from "../base/edits.js";

export const MAX_ALIASES = 100;
const MAX_DEPTH = 20;

export type KeyPath = readonly PropertyKey[];

export interface Mistake {
  readonly line: number;
  readonly path: KeyPath;
  readonly message: string;
}

export interface YamlDocument {
  readonly value: unknown;
  readonly mistakes: readonly Mistake[];
  /** The line of that key or item, or else of the nearest one around it. */
  lineOf(path: KeyPath): number;
}

/** Says what a single value means at that place. */
export type ReadWord = (word: string, path: KeyPath, quoted: boolean) => unknown;

export function readYaml(text: string, readWord: ReadWord): YamlDocument {
  try {
    return new Composer(text, readWord).compose();
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const line = Math.min((error.mark?.line ?? 0) + 1, lineStarts(text.trimEnd()).length);
    return { value: null, mistakes: [{ line, path: [], message: `not valid YAML: ${error.reason}` }], lineOf: () => 1 };
  }
}

class Composer {
  private readonly events: readonly Event[];
  private readonly starts: readonly number[];
  private readonly lines = new Map<string, number>();
  private readonly anchors = new Map<string, unknown>();
  private readonly mistakes: Mistake[] = [];
  private next = 0;
  private aliases = 0;

  constructor(
    private readonly text: string,
    private readonly readWord: ReadWord,
  ) {
    this.events = parseEvents(text, { maxDepth: MAX_DEPTH });
    this.starts = lineStarts(text);
  }

  compose(): YamlDocument {
    let value: unknown = null;
    while (this.events[this.next++]) {
      const line = this.nextLine();
      const document = this.node([]);
      this.next++;
      if (value === null) value = document;
      else if (document !== null) this.note(line, [], "a second YAML document starts here; remove the `---` above it");
    }
    return { value, mistakes: this.mistakes, lineOf: (path) => this.lineOf(path) };
  }

  private node(path: KeyPath, isKey = false): unknown {
    const line = this.nextLine();
    const event = this.events[this.next++]!;
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return null;
    const anchor = this.text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return this.alias(anchor, event.anchorStart);

    const tag = this.text.slice(event.tagStart, event.tagEnd);
    if (tag !== "" && !tag.startsWith("!!")) this.note(line, path, "YAML reads a leading `!` as a tag; remove it");
    let value: unknown;
    if (event.type === EVENT_ID.SEQUENCE) value = this.sequence(path);
    else if (event.type === EVENT_ID.MAPPING) value = this.mapping(path);
    else {
      const word = getScalarValue(this.text, event);
      value = isKey ? word : this.readWord(word, path, tag === "!!str" || event.style !== SCALAR_STYLE.PLAIN);
    }
    if (anchor !== "") this.anchors.set(anchor, value);
    return value;
  }

  private alias(anchor: string, offset: number): unknown {
    if (++this.aliases > MAX_ALIASES) YAMLException.throwAt(this.text, offset, `more than ${MAX_ALIASES} aliases`);
    if (this.anchors.has(anchor)) return this.anchors.get(anchor);
    return YAMLException.throwAt(
      this.text,
      offset,
      "an alias with no anchor; a glob that starts with `*` needs quotes",
    );
  }

  private sequence(path: KeyPath): unknown[] {
    const items: unknown[] = [];
    while (!this.closes()) {
      const itemPath = [...path, items.length];
      this.mark(itemPath, this.nextLine());
      items.push(this.node(itemPath));
    }
    return items;
  }

  private mapping(path: KeyPath): object {
    const own = new Map<string, unknown>();
    const merged = new Map<string, unknown>();
    while (!this.closes()) {
      const line = this.nextLine();
      const key = this.node(path, true);
      if (typeof key !== "string") {
        this.note(line, path, "a key must be plain text");
        this.node(path);
      } else if (key === "<<") {
        for (const source of new Set([this.node(path)].flat().reverse())) {
          if (!isMapping(source)) this.note(line, path, "`<<` merges only mappings");
          else for (const [name, value] of Object.entries(source)) merged.set(name, value);
        }
      } else {
        const keyPath = [...path, key];
        if (own.has(key)) this.note(line, keyPath, `already set on line ${this.lineOf(keyPath)}`);
        this.mark(keyPath, line);
        own.set(key, this.node(keyPath));
      }
    }
    return Object.fromEntries([...merged, ...own]);
  }

  private closes(): boolean {
    if (this.events[this.next]!.type !== EVENT_ID.POP) return false;
    this.next++;
    return true;
  }

  /** An empty value has no position. */
  private nextLine(): number | undefined {
    const event = this.events[this.next]!;
    if (event.type === EVENT_ID.POP || event.type === EVENT_ID.DOCUMENT) return undefined;
    const offset =
      "start" in event ? event.start : Math.max(event.anchorStart, "valueStart" in event ? event.valueStart : -1);
    return offset < 0 ? undefined : positionAt(this.starts, offset).line;
  }

  private mark(path: KeyPath, line: number | undefined): void {
    if (line !== undefined) this.lines.set(JSON.stringify(path), line);
  }

  private lineOf(path: KeyPath): number {
    return this.lines.get(JSON.stringify(path)) ?? (path.length > 0 ? this.lineOf(path.slice(0, -1)) : 1);
  }

  private note(line: number | undefined, path: KeyPath, message: string): void {
    this.mistakes.push({ line: line ?? this.lineOf(path), path, message });
  }
}

export const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
