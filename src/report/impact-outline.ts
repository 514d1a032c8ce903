// Picks the few files of an impact that are worth drawing, and folds the rest into counts by folder.
import type { Impact } from "../review/result.js";
import { counted, grouped } from "../base/numbers.js";

/** Up to this many files, all are drawn. */
const MAX_UNFOLDED = 20;
const MAX_CHANGED = 5;
const MAX_BROKEN = 4;
const MAX_FILES = 12;
const MAX_FOLDERS = 3;
const MAX_LABEL_LENGTH = 56;
/** Mermaid wraps a line at 200 pixels. A list of this length fits with its "in" and "…", even in a wide font. */
const MAX_FOLDERS_LENGTH = 18;

export interface OutlineNode {
  readonly lines: readonly string[];
  readonly kind: "changed" | "broken" | "reached" | "folded" | "foldedBroken";
  /** The index of the node that this one includes. */
  readonly parent?: number;
  /** How many headers between the two are not drawn. */
  readonly skipped: number;
}

interface File {
  readonly path: string;
  readonly parent?: File;
  readonly depth: number;
  readonly changed: boolean;
  readonly broken: boolean;
  /** The files that reach the change through this one, itself included, and the broken ones among them. */
  weight: number;
  brokenWeight: number;
}

/** A node comes after its parent. */
export function outlineImpact(impact: Impact): OutlineNode[] {
  const files = filesOf(impact);
  const drawn = files.length <= MAX_UNFOLDED ? new Set(files) : choose(files);
  const nodes: OutlineNode[] = [];
  const nearestDrawn = new Map<File | undefined, { index: number; depth: number } | undefined>();
  const folds = new Map<number | undefined, File[]>();
  const draw = (file: File): void => {
    const above = nearestDrawn.get(file.parent);
    nodes.push(fileNode(file, above?.index, above ? file.depth - above.depth - 1 : 0));
  };
  for (const file of files) {
    const above = nearestDrawn.get(file.parent);
    if (drawn.has(file)) draw(file);
    else append(folds, above?.index, file);
    nearestDrawn.set(file, drawn.has(file) ? { index: nodes.length - 1, depth: file.depth } : above);
  }
  for (const [parent, folded] of folds) {
    if (folded.length === 1) draw(folded[0]!);
    else nodes.push(foldNode(folded, parent));
  }
  return nodes;
}

/** For each file, those whose shortest chain goes through it next, by path. */
export function includersOf(via: Impact["via"]): Map<string, string[]> {
  const includers = new Map<string, string[]>();
  for (const path of Object.keys(via).sort()) append(includers, via[path]!, path);
  return includers;
}

/** Breadth first, so a file comes after the one that it includes. */
function filesOf({ headers, rebuilt, broken, via }: Impact): File[] {
  const includers = includersOf(via);
  const isRoot = (path: string): boolean => !Object.hasOwn(via, path);
  const changed = new Set([...headers, ...[...includers.keys()].filter(isRoot)]);
  // A changed source that nothing includes has no chain to show.
  if (changed.size === 0) for (const path of rebuilt) changed.add(path);
  const brokenPaths = new Set(broken);
  const files = new Map<string, File>();
  const add = (path: string, parent?: File): void => {
    if (files.has(path)) return;
    const broken = brokenPaths.has(path);
    const depth = parent ? parent.depth + 1 : 0;
    files.set(path, { path, parent, depth, changed: changed.has(path), broken, weight: 1, brokenWeight: +broken });
  };
  for (const path of [...changed, ...broken.filter(isRoot)]) add(path);
  for (const file of files.values()) for (const path of includers.get(file.path) ?? []) add(path, file);
  const ordered = [...files.values()];
  for (const { parent, weight, brokenWeight } of ordered.toReversed()) {
    if (!parent) continue;
    parent.weight += weight;
    parent.brokenWeight += brokenWeight;
  }
  return ordered;
}

/** The weightiest changed files, then some that break with their chains, then the headers that spread the change most. */
function choose(files: readonly File[]): Set<File> {
  const ranked = files.toSorted((a, b) => b.brokenWeight - a.brokenWeight || b.weight - a.weight);
  const drawn = new Set(ranked.filter(({ changed }) => changed).slice(0, MAX_CHANGED));
  const chains: File[][] = [];
  for (const file of files) {
    if (chains.length === MAX_BROKEN) break;
    if (!file.broken || file.changed) continue;
    const chain = [file];
    for (let above = file.parent; above; above = above.parent) chain.push(above);
    if (chain.length === 1 || drawn.has(chain.at(-1)!)) chains.push(chain);
  }
  for (const [file] of chains) drawn.add(file!);
  for (const file of chains.flat()) if (drawn.size < MAX_FILES) drawn.add(file);
  for (const file of files.toSorted((a, b) => b.weight - a.weight)) {
    if (drawn.size >= MAX_FILES) break;
    if (file.parent && drawn.has(file.parent) && file.depth <= 2) drawn.add(file);
  }
  return drawn;
}

function fileNode({ path, changed, broken }: File, parent: number | undefined, skipped: number): OutlineNode {
  const marks = [...(changed ? ["changed"] : []), ...(broken ? ["✖ breaks"] : [])];
  const lines = marks.length > 0 ? [shorten(path), marks.join(", ")] : [shorten(path)];
  return { lines, kind: broken ? "broken" : changed ? "changed" : "reached", parent, skipped };
}

function foldNode(files: readonly File[], parent: number | undefined): OutlineNode {
  const count = (test: (file: File) => boolean): number => files.filter(test).length;
  const [changed, broken] = [count((file) => file.changed), count((file) => file.broken)];
  const lines = [counted(files.length, "more file"), foldersOf(files.map(({ path }) => path))];
  if (changed > 0) lines.push(`${grouped(changed)} changed`);
  if (broken > 0) lines.push(`✖ ${counted(broken, "breaks", "break")}`);
  return { lines, kind: broken > 0 ? "foldedBroken" : "folded", parent, skipped: 0 };
}

/** The fullest folders, at the first level where the paths part. */
function foldersOf(paths: readonly string[]): string {
  const first = paths[0]!;
  let shared = first.slice(0, first.lastIndexOf("/") + 1);
  for (const path of paths) while (!path.startsWith(shared)) shared = shared.replace(/[^/]*\/$/, "");
  const folders = new Map<string, string[]>();
  for (const path of paths) append(folders, path.slice(0, path.indexOf("/", shared.length) + 1) || shared, path);
  const names = [...folders].sort(([, a], [, b]) => b.length - a.length).map(([folder]) => shorten(folder || "./"));
  let listed = 1;
  while (listed < MAX_FOLDERS && names.slice(0, listed + 1).join(" ").length <= MAX_FOLDERS_LENGTH) listed++;
  return `in ${names.slice(0, listed).join(" ")}${names.length > listed ? " …" : ""}`;
}

function shorten(path: string): string {
  const characters = [...path];
  return characters.length > MAX_LABEL_LENGTH ? `…${characters.slice(1 - MAX_LABEL_LENGTH).join("")}` : path;
}

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
