// A review in SARIF 2.1.0, for code scanning.
import type { Finding, Fix, Place, Review } from "../review/result.js";
import { RULES } from "../rules/all-rules.js";
import type { RuleMetadata } from "../rules/metadata.js";
import type { ReadText, ReportContext } from "./context.js";
import { literalEdit, onHead } from "./head-places.js";
import { jsonText } from "./json.js";
import { rulePage } from "./rule-page.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const LEVELS = { error: "error", "error / warning": "error", warning: "warning", notice: "note" };

export function sarifReport({ findings, skipped }: Review, { readText, version }: ReportContext): string {
  const toolExecutionNotifications = skipped.map(({ path, reason }) => ({
    level: "note",
    message: messageOf(`Not analysed: ${reason}`),
    locations: [{ physicalLocation: { artifactLocation: artifactAt(path) } }],
  }));
  const run = {
    tool: { driver: { name: "headerbot", version, rules: RULES.map(descriptorOf) } },
    columnKind: "utf16CodeUnits",
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    results: findings.map((finding) => resultOf(onHead(finding, readText), readText)),
  };
  return jsonText({ $schema: SCHEMA, version: "2.1.0", runs: [run] });
}

const descriptorOf = (rule: RuleMetadata): object => ({
  id: rule.id,
  shortDescription: { text: rule.docs.summary },
  fullDescription: { text: rule.docs.why },
  help: { text: rule.docs.why, markdown: rulePage(rule) },
  defaultConfiguration: { level: LEVELS[rule.severity] },
  properties: { tags: [rule.group] },
});

const resultOf = (finding: Finding, readText: ReadText): object => ({
  ruleId: finding.rule,
  ruleIndex: RULES.findIndex(({ id }) => id === finding.rule),
  level: LEVELS[finding.severity],
  message: messageOf(finding.message),
  locations: [locationOf(finding)],
  relatedLocations: finding.related.map((place, id) => ({
    id,
    ...locationOf(place),
    message: messageOf(place.message),
  })),
  partialFingerprints: { "headerbot/v1": finding.fingerprint },
  fixes: finding.fix && finding.fix.edits.length > 0 ? [fixOf(finding.fix, readText)] : undefined,
});

function fixOf({ title, safe, edits }: Fix, readText: ReadText): object {
  const artifactChanges = [...new Set(edits.map(({ path }) => path))].map((path) => {
    const content = readText("head", path);
    const replacements = edits
      .filter((edit) => edit.path === path)
      .map((edit) => (content === undefined ? edit : literalEdit(edit, content)))
      .map(({ start, end, text }) => ({
        deletedRegion: { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column },
        insertedContent: { text },
      }));
    return { artifactLocation: artifactAt(path), replacements };
  });
  return { description: messageOf(title), artifactChanges, properties: { safe } };
}

const locationOf = ({ path, line }: Place): object => ({
  physicalLocation: { artifactLocation: artifactAt(path), region: { startLine: line } },
});

const artifactAt = (path: string): object => ({
  uri: path.split("/").map(encodeURIComponent).join("/"),
  uriBaseId: "%SRCROOT%",
});

/** In a SARIF message, `[text](target)` is a link and `{0}` a placeholder. */
const messageOf = (text: string): object => ({
  text: text.replace(/\[([^[\]]*)\](?=\()/g, "\\[$1\\]").replace(/\{\d+\}/g, "{$&}"),
});
