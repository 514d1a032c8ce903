// Glob patterns, as `.headerbot.yml`, `.gitignore` and `.gitattributes` write them.
import picomatch from "picomatch";

/** A glob that names a folder matches all that is in it. */
export function globMatcher(globs: readonly string[]): (path: string) => boolean {
  const patterns = globs.map((glob) => glob.replace(/^\.?\//, "").replace(/\/$/, "")).filter(Boolean);
  if (patterns.length === 0) return () => false;
  return picomatch(
    patterns.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true, nonegate: true },
  );
}
