// Glob patterns, as `.headerbot.yml`, `.gitignore` and `.gitattributes` write them.
import picomatch from "picomatch";

/** Returns a test for whether a path matches any of the globs. A glob that matches a folder matches all inside it. */
export function globMatcher(globs: readonly string[]): (path: string) => boolean {
  const patterns = globs.map((glob) => glob.replace(/^\.?\//, "").replace(/\/$/, "")).filter(Boolean);
  if (patterns.length === 0) return () => false;
  return picomatch(
    patterns.flatMap((glob) => [glob, `${glob}/**`]),
    { dot: true, nonegate: true },
  );
}
