// An impact for the terminal: every file that is reached, below the one that it includes.
import type { Impact } from "../review/result.js";
import { includersOf } from "./impact-outline.js";
import { counted } from "../base/numbers.js";
import { inert } from "./words.js";

export function impactText(impact: Impact, paths: readonly string[], showPath: (path: string) => string): string {
  const includers = includersOf(impact.via);
  const lines: string[] = [];
  const printed = new Set<string>();
  const print = (path: string, lead: string, indent: string): void => {
    printed.add(path);
    lines.push(lead + inert(showPath(path)));
    const below = (includers.get(path) ?? []).filter((includer) => !printed.has(includer));
    below.forEach((includer, i) => {
      const isLast = i === below.length - 1;
      print(includer, indent + (isLast ? "└─ " : "├─ "), indent + (isLast ? "   " : "│  "));
    });
  };
  const roots = [...includers.keys()].filter((path) => !Object.hasOwn(impact.via, path));
  for (const path of [...paths, ...roots]) if (!printed.has(path)) print(path, "", "");
  return `${lines.join("\n")}\n\nA change here ${reachOf(impact)}.\n`;
}

export const reachOf = ({ rebuilt, reachedHeaders }: Impact): string =>
  `rebuilds ${counted(rebuilt.length, "source")} and reaches ${counted(reachedHeaders.length, "other header")}`;
