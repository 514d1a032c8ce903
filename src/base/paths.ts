// Operations on paths. Paths are from the repository's root, and `""` is the root.

export const dirname = (path: string): string => path.slice(0, Math.max(path.lastIndexOf("/"), 0));
export const basename = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const withoutExtension = (path: string): string => path.replace(/\.[^./]*$/, "");
export const stem = (path: string): string => withoutExtension(basename(path));
export const isInside = (path: string, dir: string): boolean =>
  dir === "" || (path.startsWith(dir) && path[dir.length] === "/");
export const endsWithPath = (path: string, tail: string): boolean =>
  path.endsWith(tail) && (path.length === tail.length || path[path.length - tail.length - 1] === "/");

/** Nothing when the result leaves the repository. */
export function join(dir: string, path: string): string | undefined {
  const whole = dir ? `${dir}/${path}` : path;
  if (!/(?:^|\/)\.{0,2}(?:\/|$)/.test(path) && !dir.endsWith("/")) return whole;
  const parts: string[] = [];
  for (const part of whole.split("/")) {
    if (part === ".." && parts.pop() === undefined) return undefined;
    if (part !== ".." && part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/");
}

export function relative(dir: string, path: string): string {
  const from = dir ? dir.split("/") : [];
  const shared = sharedFolders(`${dir}/`, path);
  return [...from.slice(shared).map(() => ".."), ...path.split("/").slice(shared)].join("/");
}

/** How many leading folders two files have in common. */
export function sharedFolders(a: string, b: string): number {
  let shared = 0;
  for (let i = 0; i < a.length && a[i] === b[i]; i++) if (a[i] === "/") shared++;
  return shared;
}

/** Sorts the files that are closest to `path` first, and its namesakes before all. */
export function nearestFirst(path: string, others: Iterable<string>): string[] {
  const own = stem(path);
  return [...others]
    .map((other) => ({
      other,
      score: sharedFolders(path, other) + (other.includes(own) && stem(other) === own ? 100 : 0),
    }))
    .sort((a, b) => b.score - a.score || (a.other < b.other ? -1 : 1))
    .map(({ other }) => other);
}
