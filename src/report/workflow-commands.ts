// Findings as GitHub Actions workflow commands, which the runner turns into annotations.
import type { Finding } from "../review/result.js";
import type { ReadText } from "./context.js";
import { onHead } from "./head-places.js";
import { inert } from "./words.js";

export function workflowCommands(findings: readonly Finding[], readText: ReadText): string {
  return findings
    .map((finding) => {
      const { severity, rule, path, line, message, related } = onHead(finding, readText);
      const body = [message, ...related.map((place) => `${place.path}:${place.line}: ${place.message}`)];
      const properties = `file=${escapeProperty(path)},line=${line},title=${escapeProperty(`headerbot ${rule}`)}`;
      return `::${severity} ${properties}::${body.map(escapeData).join("%0A")}\n`;
    })
    .join("");
}

const escapeData = (text: string): string => inert(text.replace(/[%\r\n]/g, encodeURIComponent));
const escapeProperty = (text: string): string => escapeData(text).replace(/[:,]/g, encodeURIComponent);
