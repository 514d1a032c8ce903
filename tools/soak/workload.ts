// The pull requests of a soak, and what each of them must end with.
import type { Files, GitHub, Pull, Repository } from "../standin/index.js";

const REPOSITORIES_PER_INSTALLATION = 2;
const MODULES = 20;

export interface Played {
  readonly pull: Pull;
  readonly isFaulty: boolean;
  readonly openedAt: number;
}

/** C++ programs of 42 files, each with names of its own, so that no two share a blob. */
export function createRepositories(github: GitHub, installations: number): Repository[] {
  return Array.from({ length: installations * REPOSITORIES_PER_INSTALLATION }, (_, n) => {
    const modules = Array.from({ length: MODULES }, (_, m) => m);
    const files: Record<string, string> = {
      "CMakeLists.txt": `project(p${n} CXX)\nadd_executable(p${n} main.cpp ${modules.map((m) => `m${m}.cpp`).join(" ")})\n`,
      "main.cpp": `${modules.map((m) => `#include "m${m}.h"\n`).join("")}\nint main() { return ${modules.map((m) => `r${n}_m${m}(1)`).join(" + ")}; }\n`,
    };
    for (const m of modules) {
      files[`m${m}.h`] = header(n, m);
      files[`m${m}.cpp`] = `#include "m${m}.h"\n\nint r${n}_m${m}(int x) { return x + ${m}; }\n`;
    }
    return github.createRepository(`owner${n % installations}/r${n}`, files);
  });
}

/**
 * Opens the pull request with this number. Four in five put a function's body in a header, which is one error. One in
 * ten is pushed to again at once, and one in ten has its webhook delivered twice.
 */
export async function play(github: GitHub, repositories: readonly Repository[], number: number): Promise<Played> {
  const n = number % repositories.length;
  const m = number % MODULES;
  // Each repository meets every kind.
  const kind = (number + Math.floor(number / repositories.length)) % 10;
  const isFaulty = kind % 5 !== 0;
  const line = `${isFaulty ? "" : "inline "}int added${number}() { return ${number}; }\n`;
  const files: Files = { [`m${m}.h`]: header(n, m) + line };

  const openedAt = Date.now();
  const firstEvent = github.webhooks.events.length;
  const pull = await repositories[n]!.openPull({ files });
  if (kind === 1) await pull.push({ "NOTES.md": `Push ${number}\n` });
  if (kind === 2) await github.webhooks.send(github.webhooks.events[firstEvent]!);
  return { pull, isFaulty, openedAt };
}

export const isChecked = ({ pull }: Played): boolean => pull.checkRuns.at(-1)?.status === "completed";

/** Nothing when the pull request got exactly what it should. */
export function findFaults({ pull, isFaulty }: Played): string[] {
  const expected = isFaulty ? 1 : 0;
  const [run] = pull.checkRuns;
  const facts: [what: string, found: unknown, wanted: unknown][] = [
    ["check runs on its head", pull.checkRuns.length, 1],
    ["as the conclusion", run?.conclusion, isFaulty ? "failure" : "success"],
    ["annotations", run?.annotations.length, expected],
    ["reviews", pull.reviews.length, expected],
    ["comments", pull.comments.length, expected],
  ];
  return facts
    .filter(([, found, wanted]) => found !== wanted)
    .map(
      ([what, found, wanted]) =>
        `${pull.repository.fullName}#${pull.number} has ${String(found)} ${what}, not ${String(wanted)}`,
    );
}

const header = (n: number, m: number): string => `#pragma once\n\nint r${n}_m${m}(int x);\n`;
