// Operations on paths. Paths are relative to the repository's root, and `""` is the root itself.

export const dirname = (path: string): string => path.slice(0, Math.max(path.lastIndexOf("/"), 0));
export const basename = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
export const withoutExtension = (path: string): string => path.replace(/\.[^./]*$/, "");
export const stem = (path: string): string => withoutExtension(basename(path));
export const isInside = (path: string, dir: string): boolean =>
  dir === "" || (path.startsWith(dir) && path[dir.length] === "/");
/** Whether `tail` is the last whole components of `path`: `src/net/io.h` ends with `net/io.h`, but not with `o.h`. */
export const endsWithPath = (path: string, tail: string): boolean =>
  path.endsWith(tail) && (path.length === tail.length || path[path.length - tail.length - 1] === "/");

/** Joins two paths and resolves `.` and `..`. Returns undefined if the result is outside the repository. */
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

/**
 * Sorts `others` by how many leading folders they share with `path`, most first. Files with the same stem as `path`,
 * such as `cart.cpp` for `cart.h`, come before all the rest.
 */
export function nearestFirst(path: string, others: Iterable<string>): string[] {
  const ownStem = stem(path);
  return [...others]
    .map((other) => ({
      other,
      score: sharedFolders(path, other) + (other.includes(ownStem) && stem(other) === ownStem ? 100 : 0),
    }))
    .sort((a, b) => b.score - a.score || (a.other < b.other ? -1 : 1))
    .map(({ other }) => other);
}
