// What each header was seen to supply, over every mode.
import type { Language } from "../../src/base/file-kinds.js";
import type { NameKind } from "../../src/toolchain/name-table.js";
import { type Declaration, findDeclarations } from "./declarations.js";
import { ALL_HEADERS } from "./headers.js";
import { type Mode, MODES, preprocess } from "./modes.js";

/** All that was seen of one name. The sets hold headers. */
export interface Sighting {
  readonly kinds: Set<Declaration["kind"]>;
  /** By compiler, the headers that supply it in some mode. */
  readonly gcc: Set<string>;
  readonly clang: Set<string>;
  /** Those that declare it themselves or in their private parts, and not through another public header. */
  readonly owners: Set<string>;
  /** Those that supply it when glibc shows one standard's names alone. */
  readonly iso: Set<string>;
  readonly posix: Set<string>;
}

export interface Observations {
  readonly names: Map<string, Sighting>;
  /** The headers that GCC has. */
  readonly gccHeaders: Set<string>;
}

const DIRECTIVE = /^#(?: \d+ "(.*)"(.*)|(define|undef) (\w+))/gm;
const INCLUDE_DIR = /^.*\/include\/(?:x86_64-linux-gnu\/)?(?:c\+\+\/\w+\/)?/;
const PUBLIC_HEADERS = new Set(ALL_HEADERS);

export function observe(language: Language, cacheDir?: string): Observations {
  const seen: Observations = { names: new Map(), gccHeaders: new Set() };
  for (const mode of MODES.filter((candidate) => candidate.language === language)) {
    console.error(`${mode.compiler} ${mode.flags.join(" ")}`);
    for (const header of mode.headers) {
      const text = preprocess(mode, header, cacheDir);
      if (text === undefined) continue;
      if (mode.compiler === "gcc") seen.gccHeaders.add(header);
      record(seen.names, mode, header, text);
    }
  }
  return seen;
}

export function emptySighting(...kinds: NameKind[]): Sighting {
  return {
    kinds: new Set(kinds),
    gcc: new Set(),
    clang: new Set(),
    owners: new Set(),
    iso: new Set(),
    posix: new Set(),
  };
}

function record(names: Map<string, Sighting>, mode: Mode, header: string, text: string): void {
  const { macros, regions } = readDirectives(text);
  let region = 0;
  for (const { name, kind, offset } of [...findDeclarations(text), ...macros].sort((a, b) => a.offset - b.offset)) {
    while ((regions[region + 1]?.offset ?? Infinity) <= offset) region++;
    const owner = regions[region]?.owner;
    if (owner === undefined || (kind !== "macro" && name.includes("::_") && !name.includes("placeholders"))) continue;

    let sighting = names.get(name);
    // A slice of the header's text would keep all of it in memory.
    if (!sighting) names.set(Buffer.from(name).toString(), (sighting = emptySighting()));
    sighting.kinds.add(kind);
    sighting[mode.compiler].add(header);
    if (kind === "mention") continue;
    if (mode.strict) sighting[mode.strict].add(header);
    if (owner === header && mode.compiler === "gcc") sighting.owners.add(header);
  }
}

/** The macros that are left defined, and for each stretch of text the nearest public header on the include stack. */
function readDirectives(text: string): { macros: Declaration[]; regions: { offset: number; owner?: string }[] } {
  const macros = new Map<string, Declaration>();
  const regions = [];
  const owners: (string | undefined)[] = [];
  for (const { 1: path, 2: flags = "", 3: directive, 4: name = "", index: offset } of text.matchAll(DIRECTIVE)) {
    if (directive === "define") macros.set(name, { name, kind: "macro", offset });
    else if (directive === "undef") macros.delete(name);
    else {
      const header = path?.replace(INCLUDE_DIR, "") ?? "";
      if (flags.startsWith(" 1")) owners.push(PUBLIC_HEADERS.has(header) ? header : owners.at(-1));
      if (flags.startsWith(" 2")) owners.pop();
      regions.push({ offset, owner: owners.at(-1) });
    }
  }
  return { macros: [...macros.values()], regions };
}
