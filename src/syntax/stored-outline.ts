// Serializes an outline for the cache. Most readers need only a few declarations, so each part is decoded on demand.
import { groupBy, remember } from "../base/collections.js";
import type { Body, Declaration, Outline, Use } from "./facts.js";

type SmallFields = Omit<Outline, "declarations" | "uses" | "bodies">;

const NEWLINE = 10;

/** Writes lines of JSON: the declarations' names, the small fields, the uses, the bodies, then each declaration. */
export function packOutline({ declarations, uses, bodies, ...rest }: Outline): Uint8Array {
  const lines = [declarations.map(({ name }) => name), rest, uses, bodies, ...declarations];
  return Buffer.from(lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
}

const finders = new WeakMap<Outline, (name: string) => readonly Declaration[]>();

export function unpackOutline(stored: Uint8Array): Outline {
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  const starts = [0];
  const decoded: unknown[] = [];
  const line = <T>(index: number): T => {
    while (starts.length < index + 2) starts.push(bytes.indexOf(NEWLINE, starts.at(-1)) + 1);
    return (decoded[index] ??= JSON.parse(bytes.toString("utf8", starts[index], starts[index + 1]))) as T;
  };
  const names = line<string[]>(0);
  const declarationAt = (index: number): Declaration => line(index + 4);
  let declarations: Declaration[] | undefined;
  const outline: Outline = {
    ...line<SmallFields>(1),
    get uses() {
      return line<Use[]>(2);
    },
    get bodies() {
      return line<Body[]>(3);
    },
    get declarations() {
      return (declarations ??= names.map((_, index) => declarationAt(index)));
    },
  };
  finders.set(outline, indexByName(names, declarationAt));
  return outline;
}

/** The outline's declarations of one name. For an outline from the cache, only those declarations are decoded. */
export function declarationsNamed(outline: Outline, name: string): readonly Declaration[] {
  const find = remember(finders, outline, () =>
    indexByName(
      outline.declarations.map((each) => each.name),
      (index) => outline.declarations[index]!,
    ),
  );
  return find(name);
}

function indexByName(names: readonly string[], at: (index: number) => Declaration): (name: string) => Declaration[] {
  const indexes = groupBy(names.keys(), (index) => names[index]);
  return (name) => indexes.get(name)?.map(at) ?? [];
}
