// A repository's configuration file to its settings, or to every mistake in it.
import { posix } from "node:path";
import { DEFAULT_SETTINGS, type Settings } from "../rules/settings.js";
import type { Blobs, Tree } from "../sources/tree.js";
import { decode } from "../base/encoding.js";
import { explainIssues, printable, quote } from "./mistakes.js";
import { configPathIn } from "./paths.js";
import { configSchema } from "./schema.js";
import { toSettings } from "./to-settings.js";
import { type KeyPath, type Mistake, readYaml } from "./yaml.js";

export const MAX_CONFIG_BYTES = 128 * 1024;
const MAX_PROBLEMS = 100;
const MAX_SYMLINKS = 8;

export interface ConfigProblem {
  readonly path: string;
  readonly line: number;
  /** Such as `layers[0].deny`. Empty for a fault of the whole file. */
  readonly key: string;
  /** One line. The author's text stands between backticks, and holds none itself. */
  readonly message: string;
}

export interface LoadedSettings {
  /** Absent when the repository has no configuration. */
  readonly path?: string;
  /** The defaults when there are problems. */
  readonly settings: Settings;
  readonly problems: ConfigProblem[];
}

export async function loadSettings(tree: Tree, blobs: Blobs): Promise<LoadedSettings> {
  const path = configPathIn(tree);
  if (path === undefined) return { settings: DEFAULT_SETTINGS, problems: [] };
  let current = path;
  for (let links = 0; links <= MAX_SYMLINKS; links++) {
    const entry = tree.get(current);
    if (!entry || entry.kind === "submodule") break;
    await blobs.load([entry.id], () => {});
    const [bytes] = blobs.read([entry.id]);
    if (!bytes) return tooLarge(path);
    if (entry.kind !== "symlink") return parseSettings(path, bytes);
    const target = decode(bytes).text;
    current = posix.isAbsolute(target) ? target : posix.join(posix.dirname(current), target);
  }
  return unusable(path, `this symbolic link leads to ${quote(current)}, which is no file of the repository`);
}

export function parseSettings(path: string, bytes: Uint8Array): LoadedSettings {
  if (bytes.length > MAX_CONFIG_BYTES) return tooLarge(path);
  const document = readYaml(yamlText(bytes), readWord);
  const result = configSchema.safeParse(document.value ?? {}, { reportInput: true });
  const mistakes = [...document.mistakes];
  for (const mistake of explainIssues(result.error?.issues ?? [])) {
    mistakes.push({ ...mistake, line: document.lineOf(mistake.path) });
  }
  if (!result.success || mistakes.length > 0) return rejected(path, mistakes);
  return { path, settings: toSettings(result.data), problems: [] };
}

export const formatProblem = ({ path, line, key, message }: ConfigProblem): string =>
  `${path}:${line}: ${key === "" ? "" : `${key}: `}${message}`;

/**
 * A comment in a legacy code page, such as Shift-JIS, decodes to control characters, which YAML forbids.
 * Text that was copied from a web page has no-break spaces where it seems to have plain ones.
 */
const yamlText = (bytes: Uint8Array): string =>
  decode(bytes)
    .text.replace(/\r\n?/g, "\n")
    .replaceAll("\u00a0", " ")
    .replace(/[\x7f-\x9f]/g, "\ufffd");

/** Make compares `yes` and `no` as text, and a folder may be called `on` or `2024`, so a word's meaning goes by its key. */
function readWord(word: string, path: KeyPath, quoted: boolean): unknown {
  const isCount = path[0] === "max_comments" || (path[0] === "rules" && path[2] === "budget");
  if (isCount && /^\d+([_,]\d{3})*(e\d)?$/.test(word)) return Number(word.replace(/[_,]/g, ""));
  if (quoted) return word;
  if (/^(|~|null|Null|NULL)$/.test(word)) return path[0] === "defines" && word === "NULL" ? word : null;
  const isSwitch = path[0] === "rules" || path[0] === "defines";
  if (!isSwitch && path[0] !== "build_options") return word;
  if ((isSwitch ? /^(true|yes|on)$/i : /^true$/i).test(word)) return true;
  if ((isSwitch ? /^(false|no|off)$/i : /^false$/i).test(word)) return false;
  return word;
}

function rejected(path: string, mistakes: readonly Mistake[]): LoadedSettings {
  const problems = mistakes
    .toSorted((a, b) => a.line - b.line)
    .slice(0, MAX_PROBLEMS + 1)
    .map(({ line, path: keys, message }) => ({ path, line, key: keyOf(keys), message }));
  const overflow = problems[MAX_PROBLEMS];
  if (overflow) Object.assign(overflow, { key: "", message: `and ${mistakes.length - MAX_PROBLEMS} more mistakes` });
  return { path, settings: DEFAULT_SETTINGS, problems };
}

const unusable = (path: string, message: string): LoadedSettings => rejected(path, [{ line: 1, path: [], message }]);
const tooLarge = (path: string): LoadedSettings => unusable(path, `the file is over ${MAX_CONFIG_BYTES / 1024} KiB`);

const keyOf = (path: KeyPath): string =>
  path.map((key, i) => (typeof key === "number" ? `[${key}]` : (i > 0 ? "." : "") + printable(String(key)))).join("");
