// An impact as a graph. Arrows run from a file to those that include it, the way that a change spreads.
import type { Impact } from "../review/result.js";
import { type OutlineNode, outlineImpact } from "./impact-outline.js";
import { counted } from "../base/numbers.js";
import { inert } from "./words.js";

/** The text's colour is set too, so that it reads on a light and a dark page. */
const TEXT = "#1f2328";
const STYLES: Record<OutlineNode["kind"], { fill: string; stroke: string; dashed?: true }> = {
  changed: { fill: "#fff8c5", stroke: "#9a6700" },
  broken: { fill: "#ffebe9", stroke: "#cf222e" },
  reached: { fill: "#f6f8fa", stroke: "#818b98" },
  folded: { fill: "#ffffff", stroke: "#818b98", dashed: true },
  foldedBroken: { fill: "#ffebe9", stroke: "#cf222e", dashed: true },
};

/** Without the fence around it, and without a final newline. It holds no backtick. */
export function mermaidGraph(impact: Impact): string {
  const nodes = nodesOf(impact);
  const lines = nodes.map(({ lines }, i) => `n${i}["${lines.map(mermaidText).join("<br>")}"]`);
  nodes.forEach(({ parent, skipped }, i) => {
    if (parent !== undefined) lines.push(`n${parent} ${skipped > 0 ? `-. "${through(skipped)}" .->` : "-->"} n${i}`);
  });
  for (const [kind, { fill, stroke, dashed }] of Object.entries(STYLES)) {
    const members = nodes.flatMap((node, i) => (node.kind === kind ? [`n${i}`] : []));
    if (members.length === 0) continue;
    lines.push(`classDef ${kind} fill:${fill},stroke:${stroke},color:${TEXT}${dashed ? ",stroke-dasharray:4" : ""}`);
    lines.push(`class ${members.join(",")} ${kind}`);
  }
  return ["flowchart LR", ...lines].join("\n  ");
}

export function dotGraph(impact: Impact): string {
  const lines = ["rankdir=LR;", `node [shape=box, fontname="sans-serif", fontcolor="${TEXT}"];`];
  nodesOf(impact).forEach(({ lines: label, kind, parent, skipped }, i) => {
    const { fill, stroke, dashed } = STYLES[kind];
    const look = `style="filled${dashed ? ",dashed" : ""}", fillcolor="${fill}", color="${stroke}"`;
    lines.push(`n${i} [label="${label.map(dotText).join("\\n")}", ${look}];`);
    if (parent === undefined) return;
    lines.push(`n${parent} -> n${i}${skipped > 0 ? ` [style=dotted, label="${through(skipped)}"]` : ""};`);
  });
  return `${["digraph impact {", ...lines].join("\n  ")}\n}`;
}

function nodesOf(impact: Impact): OutlineNode[] {
  const nodes = outlineImpact(impact);
  return nodes.length > 0 ? nodes : [{ lines: ["No file is reached"], kind: "reached", skipped: 0 }];
}

const through = (headers: number): string => `through ${counted(headers, "header")}`;

/** All that Mermaid, or the Markdown and HTML that it reads in a label, might give a meaning to. */
const MERMAID_SYNTAX =
  /[^\p{L}\p{N} ,./_✖…-]|\ufb02|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|^[ -]|(?<=www|^\d+)\.|(?<=direction) /giu;

const mermaidText = (text: string): string => inert(text).replace(MERMAID_SYNTAX, (sign) => `#${sign.codePointAt(0)};`);
const dotText = (text: string): string => inert(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;");
