// docs/configuration.md. Keys, values, defaults and the example come from the schema.
import { dump } from "js-yaml";
import * as z from "zod/mini";
import { formatProblem, MAX_CONFIG_BYTES, parseSettings } from "../../src/config/load.js";
import { CONFIG_PATHS } from "../../src/config/paths.js";
import { configSchema, RULE_OPTIONS } from "../../src/config/schema.js";
import { MAX_ALIASES } from "../../src/config/yaml.js";
import { SCHEMA_PATH } from "./json-schema.js";
import { table } from "./table.js";

type Key = z.ZodMiniOptional<z.ZodMiniNullable<z.ZodMiniType>>;

const MISTAKEN = "fail_on: warn\nrules:\n  unused-inculde: off\n";

export function configurationPage(): string {
  const keys: [string, Key][] = Object.entries(configSchema.shape);
  const options = Object.entries(RULE_OPTIONS).flatMap(([id, shape]) =>
    Object.entries<Key>(shape).map(([name, key]) => [code(id), code(name), valuesOf(key), about(key).description]),
  );
  const rows = keys.map(([name, key]) => {
    const { default: value, description } = about(key);
    return [code(name), valuesOf(key), value === undefined ? "none" : code(String(value)), description];
  });
  const example = Object.fromEntries(keys.map(([name, key]) => [name, about(key).examples?.[0] ?? about(key).default]));
  const problems = parseSettings(".headerbot.yml", Buffer.from(MISTAKEN)).problems.map(formatProblem);

  return `# Configuration

headerbot needs no configuration. To change its defaults, add \`.headerbot.yml\` with any of these keys:

\`\`\`yaml
${dump(example)}\`\`\`

## Where it is read from

The first of these files counts: ${CONFIG_PATHS.map(code).join(", ")}.

The command line reads it from the side that it reviews. The App reads it from the base, so a pull request cannot
switch off its own check, and an edit takes effect after the merge. Where a repository has no such file, the App looks
in its owner's \`.github\` repository.

## Keys

${table(["Key", "Value", "Default", "Meaning"], rows)}

Folders and globs count from the repository's root, wherever the file is, and may not leave the repository. In a glob,
\`*\` stays within one folder and \`**\` crosses folders; \`legacy/\` is short for \`legacy/**\`. YAML needs quotes around
a glob that starts with \`*\`.

Under \`rules\` and \`defines\`, \`no\` and \`off\` mean \`false\`, and \`yes\` and \`on\` mean \`true\`, in any letter case. Quote
such a word to define a macro as that text. Every other value keeps its spelling, such as \`0x10\`, or \`yes\` for Make.

## Options of rules

[The list of rules](rules/README.md) has every id. \`true\` leaves a rule its own severity.

${table(["Rule", "Option", "Value", "Meaning"], options)}

## Silencing a finding in code

${table(
  ["Comment", "Covers"],
  [
    ["`// headerbot-ignore RULE`", "Its own line or, when it stands alone on a line, the next one"],
    ["`// headerbot-ignore-file RULE`", "The whole file"],
    ["`// NOLINT(CHECK)`", "Its own line"],
    ["`// NOLINTNEXTLINE(CHECK)`", "The next line"],
    ["`// NOLINTBEGIN(CHECK)` to `// NOLINTEND(CHECK)`", "The lines between them"],
  ],
)}

\`CHECK\` is a clang-tidy check or a cpplint category for the same fault. Each rule's page names those that count for it.
A bare \`NOLINT\` counts for every rule that has such a check, unless it was there before and a removed line causes the fault.
The \`IWYU pragma:\` comments \`keep\`, \`export\`, \`begin_exports\` and \`private\` are honoured too.

## Mistakes

Every mistake is reported at once. For this file:

\`\`\`yaml
${MISTAKEN}\`\`\`

the command line prints these lines and exits with 2. The App lists them in its check run, and reviews with the defaults.

\`\`\`text
${problems.join("\n")}
\`\`\`

The file may be in UTF-8, UTF-16 or Latin-1, with any line endings. It may hold ${MAX_CONFIG_BYTES / 1024} KiB and
${MAX_ALIASES} YAML aliases.

## In an editor

[\`${SCHEMA_PATH}\`](../${SCHEMA_PATH}) is the JSON Schema, and comes with the package. An editor that
runs yaml-language-server completes and checks the keys when the file starts with its path or address:

\`\`\`yaml
# yaml-language-server: $schema=node_modules/headerbot/${SCHEMA_PATH}
\`\`\`
`;
}

const code = (text: string): string => `\`${text}\``;

const about = (key: Key): { description: string; default?: string | number; examples?: unknown[] } =>
  z.globalRegistry.get(key) as ReturnType<typeof about>;

function valuesOf(key: Key): string {
  const { type, enum: choices } = z.toJSONSchema(key.def.innerType.def.innerType);
  if (choices) return choices.map(String).map(code).join(", ");
  return type === "array" ? "list" : type === "object" ? "mapping" : "number";
}
