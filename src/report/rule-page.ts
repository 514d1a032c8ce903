// A rule's page, in Markdown that also reads well in a terminal.
import type { Example, RuleMetadata } from "../rules/metadata.js";
import { patchOfText } from "./patch.js";

const SEVERITY_NOTES: Record<RuleMetadata["severity"], string> = {
  error: "error",
  "error / warning": "error when a source is proven to fail, and otherwise warning",
  warning: "warning",
  notice: "notice",
};

export function rulePage({ id, group, severity, aliases = [], docs }: RuleMetadata): string {
  const names = aliases.map((alias) => `\`${alias}\``).join(", ");
  const blocks = [
    `# ${id}`,
    docs.summary,
    `Group: ${group}. Severity: ${SEVERITY_NOTES[severity]}.`,
    docs.symptom && ["## The message that it prevents", fenced("text", docs.symptom)],
    ["## Why", docs.why],
    ["## Bad", ...exampleBlocks(docs.bad)],
    ["## Good", ...exampleBlocks(docs.good, docs.bad)],
    docs.fix && ["## Fix", docs.fix],
    ["## When to switch it off", docs.disableWhen],
    `For one line, write \`// headerbot-ignore ${id}\`.${names && ` \`NOLINT\` with one of these does the same: ${names}.`}`,
    "For the repository, in `.headerbot.yml`:",
    fenced("yaml", `rules:\n  ${id}: off`),
  ];
  return `${blocks.flat().filter(Boolean).join("\n\n")}\n`;
}

/** Files that stay as they are come first, unless the `earlier` example has shown them. Then the change. */
function exampleBlocks({ base = {}, change }: Example, earlier?: Example): string[] {
  const kept = Object.entries(base).filter(([path]) => !Object.hasOwn(change, path));
  const isShown = ([path, text]: [string, string]): boolean => earlier?.base?.[path] === text;
  const blocks = kept.filter((file) => !isShown(file)).flatMap(([path, text]) => [`\`${path}\`:`, code(path, text)]);
  if (kept.some(isShown)) blocks.unshift("The other files are as they were before the change above.");
  for (const [path, text] of Object.entries(change)) {
    const before = base[path];
    if (text === null) blocks.push(`The change deletes \`${path}\`.`);
    else if (before === undefined) blocks.push(`The change adds \`${path}\`:`, code(path, text));
    else if (before !== text) blocks.push(`The change edits \`${path}\`:`, fenced("diff", wholeDiff(before, text)));
  }
  return blocks;
}

const wholeDiff = (before: string, after: string): string =>
  patchOfText("", before, after, Infinity)
    .split("\n")
    .filter((line, i) => i > 3 && !line.startsWith("\\"))
    .map((line) => line.trimEnd())
    .join("\n");

function code(path: string, text: string): string {
  if (/(CMakeLists\.txt|\.cmake)$/.test(path)) return fenced("cmake", text);
  if (/(Makefile|\.mk)$/.test(path)) return fenced("make", text);
  if (/\.ya?ml$/.test(path)) return fenced("yaml", text);
  return fenced(path.endsWith(".c") ? "c" : "cpp", text);
}

const fenced = (language: string, text: string): string => `\`\`\`${language}\n${text.trimEnd()}\n\`\`\``;
