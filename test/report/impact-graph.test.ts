import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { describe, expect, test } from "vitest";
import { dotGraph, mermaidGraph } from "../../src/report/impact-graph.js";
import { outlineImpact } from "../../src/report/impact-outline.js";
import { impactText } from "../../src/report/impact-text.js";
import { launchChromium } from "../../tools/demo/chromium.js";
import { has } from "../support/programs.js";

function impactOf(headers, via, broken = []) {
  const reached = Object.keys(via).sort();
  const isSource = (path) => path.endsWith(".c");
  const reachedHeaders = reached.filter((path) => !isSource(path));
  return { headers, via, broken, rebuilt: reached.filter(isSource), reachedHeaders };
}

const SMALL = impactOf(
  ["include/cart.h"],
  { "include/order.h": "include/cart.h", "src/cart.c": "include/cart.h", "src/checkout.c": "include/order.h" },
  ["src/checkout.c"],
);

/** 5,000 sources, which reach `changed` headers through 200 others. */
function large(changed) {
  const headers = Array.from({ length: changed }, (_, i) => `include/core/core${i}.h`);
  const via = {};
  const middle = (i) => `include/parts/part${i}.h`;
  for (let i = 0; i < 200; i++) via[middle(i)] = i < 20 ? headers[i % changed] : middle(Math.floor(i / 2) - 10);
  const source = (i) => `${["drivers/net", "drivers/gpu", "fs", "kernel", "sound"][i % 5]}/file${i}.c`;
  for (let i = 0; i < 5000; i++) via[source(i)] = middle((i * 7) % 200);
  const broken = Array.from({ length: 40 }, (_, i) => source(i * 111 + 27));
  return impactOf(headers, via, broken.sort());
}

const ODD_NAMES = [
  'a"] --> evil["x.h',
  "<img src=x onerror=alert(1)>.h",
  "```@maintainer #1;.h",
  "__init__/*b*/[c](d).h",
  "%%{init:{}}%% $$x$$ fa:fa-car.h",
  "1. www.example.com direction TB.h",
  "- back\\slash &amp; é 漢.h",
];
const ODD = impactOf(["end"], Object.fromEntries(ODD_NAMES.map((name) => [name, "end"])));

describe("the outline", () => {
  test("a small impact is drawn whole", () => {
    expect(mermaidGraph(SMALL).split("\n  ").slice(0, 8)).toEqual([
      "flowchart LR",
      'n0["include/cart.h<br>changed"]',
      'n1["include/order.h"]',
      'n2["src/cart.c"]',
      'n3["src/checkout.c<br>✖ breaks"]',
      "n0 --> n1",
      "n0 --> n2",
      "n1 --> n3",
    ]);
  });

  test.each([1, 300])("5,000 sources under %i changed headers stay small, and every file is counted", (changed) => {
    const impact = large(changed);
    const nodes = outlineImpact(impact);
    const total = (pattern, single) =>
      nodes.reduce(
        (sum, node) => sum + Number(pattern.exec(node.lines.join("\n").replace(/,(?=\d)/g, ""))?.[1] ?? single(node)),
        0,
      );
    expect(total(/^(\d+) more/, () => 1)).toBe(5200 + changed);
    expect(total(/✖ (\d+)/, ({ kind }) => kind === "broken")).toBe(impact.broken.length);
    expect(nodes.some(({ kind }) => kind === "broken")).toBe(true);
    expect(nodes.length).toBeLessThan(30);
    expect(mermaidGraph(impact).length).toBeLessThan(4000);
  });

  test("a chain too long to draw says how much of it is left out", () => {
    const via = Object.fromEntries(Array.from({ length: 50 }, (_, i) => [`h${i + 1}`, `h${i}`]));
    expect(mermaidGraph(impactOf(["h0"], via, ["h50"]))).toMatch(/n0 -\. "through 39 headers" \.->/);
  });

  test("text lists every chain", () => {
    expect(impactText(SMALL, ["include/cart.h"], (path) => path)).toBe(
      "include/cart.h\n├─ include/order.h\n│  └─ src/checkout.c\n└─ src/cart.c\n\n" +
        "A change here rebuilds 2 sources and reaches 1 other header.\n",
    );
  });
});

test.skipIf(!has("dot"))("Graphviz reads the DOT graph, and names stay text", () => {
  const { objects, edges } = JSON.parse(execFileSync("dot", ["-Tjson"], { input: dotGraph(ODD) }));
  const labels = objects.map(({ _ldraw_ }) => _ldraw_.find(({ op }) => op === "T").text);
  expect(labels.sort()).toEqual(["end", ...ODD_NAMES].sort());
  expect(edges).toHaveLength(ODD_NAMES.length);
});

test.skipIf(!has("chromium"))("Mermaid draws each graph in a browser, and names stay text", async () => {
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ offline: true });
    await page.addScriptTag({ path: createRequire(import.meta.url).resolve("mermaid/dist/mermaid.min.js") });
    for (const impact of [SMALL, ODD, large(1), large(300), impactOf([], {})]) {
      const drawn = await page.evaluate(async (graph) => {
        document.body.innerHTML = "";
        document.body.innerHTML = (await mermaid.render("graph", graph)).svg;
        const { width, height } = document.querySelector("svg").viewBox.baseVal;
        const labels = [...document.querySelectorAll(".node .nodeLabel")].map((label) => label.innerText.trim());
        return { labels, width, height, markup: document.querySelectorAll(".node :is(a, img, em, strong, i)").length };
      }, mermaidGraph(impact));
      const expected = outlineImpact(impact).map(({ lines }) => lines.join("\n"));
      expect(drawn.labels.sort()).toEqual(expected.length > 0 ? expected.sort() : ["No file is reached"]);
      expect(drawn.markup).toBe(0);
      // A check's summary is about 1,000 pixels wide, and a graph is scaled to fit it.
      expect(drawn.width).toBeLessThan(1800);
      expect(drawn.height).toBeLessThan(1800);
    }
  } finally {
    await browser.close();
  }
});
