// Every generated file, by its path from the project's root.
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { rulePage } from "../../src/report/rule-page.js";
import { RULES } from "../../src/rules/all-rules.js";
import { configurationPage } from "./configuration-page.js";
import { jsonSchema, SCHEMA_PATH } from "./json-schema.js";
import { table } from "./table.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const RULES_FOLDER = "docs/rules";

const NOTICE = "<!-- Written by `npm run docs`. Edit its source, and not this file. -->\n\n";

export async function generatePages(): Promise<Map<string, string>> {
  const drafts = new Map([
    ...RULES.map((rule) => [`${RULES_FOLDER}/${rule.id}.md`, NOTICE + rulePage(rule)] as const),
    [`${RULES_FOLDER}/README.md`, NOTICE + ruleIndex()],
    ["docs/configuration.md", NOTICE + configurationPage()],
    [SCHEMA_PATH, JSON.stringify(jsonSchema())],
  ]);
  const options = await resolveConfig(`${ROOT}/package.json`);
  const pages = new Map<string, string>();
  for (const [filepath, text] of drafts) pages.set(filepath, await format(text, { ...options, filepath }));
  return pages;
}

function ruleIndex(): string {
  const groups = [...new Set(RULES.map(({ group }) => group))].map((group) => {
    const rows = RULES.filter((rule) => rule.group === group).map(({ id, severity, docs }) => [
      `[${id}](${id}.md)`,
      severity,
      docs.summary,
      docs.fix ? "yes" : "",
    ]);
    return `## ${group}\n\n${table(["Rule", "Severity", "Reports", "Fix"], rows)}`;
  });
  return `# Rules

\`headerbot explain RULE\` prints a rule's page. [The configuration](../configuration.md) changes a severity or switches a
rule off.

- An **error** says that the change breaks the build, and names a witness: a source that stops compiling, or two that
  stop linking.
- A **warning** is a fault that builds today, or one for which no witness was found. A rule listed as "error / warning"
  can be either.
- A **notice** is advice.

${groups.join("\n\n")}
`;
}
