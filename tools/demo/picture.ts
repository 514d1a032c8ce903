// `npm run demo:picture`: draws the demo's review comments into docs/review.png. The words are the App's own.
import { fileURLToPath } from "node:url";
import { Marked } from "marked";
import type { ReviewComment } from "../standin/index.js";
import { launchChromium } from "./chromium.js";
import { play, type Played, shopScene } from "./play.js";
import { excerptOf } from "./transcript.js";

const PICTURE = fileURLToPath(new URL("../../docs/review.png", import.meta.url));

const STYLE = `
body { margin: 0; padding: 16px; background: #f3f1ec; color: #23211d; font: 14px/1.45 sans-serif }
header { margin-bottom: 12px; font-size: 15px } header b { color: #b3261e }
main { display: flex; gap: 14px; align-items: flex-start }
article { flex: 1; min-width: 0; background: white; border: 1px solid #d6d2c8; border-radius: 4px }
h2 { margin: 0; padding: 6px 12px; font: bold 12px monospace; border-bottom: 1px solid #d6d2c8 }
section { padding: 2px 12px 10px; border-top: 1px solid #d6d2c8 }
p, ul { margin: 8px 0 } ul { padding-left: 20px } a { color: #1c5a96 } summary, footer { color: #6b665c }
code { font: 12px monospace; background: #f3f1ec; padding: 1px 3px } footer { margin-top: 10px; font-size: 12px }
pre { margin: 0; font: 12px/1.4 monospace; white-space: pre-wrap } section pre { margin-bottom: 8px; border: 1px solid #d6d2c8 }
pre div { padding: 0 10px; min-height: 1.4em } .added { background: #dff3df } .deleted { background: #fbe2df }`;

const escape = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

function diffHtml(lines: readonly string[]): string {
  const kindOf = (line: string): string =>
    /^\+(?!\+\+ )/.test(line) ? "added" : /^-(?!-- )/.test(line) ? "deleted" : "";
  return `<pre>${lines.map((line) => `<div class="${kindOf(line)}">${escape(line)}</div>`).join("")}</pre>`;
}

const markdown = new Marked({
  renderer: {
    code: ({ text, lang }) => diffHtml(text.split("\n").map((line) => (lang === "suggestion" ? `+${line}` : line))),
  },
});

const commentHtml = (comment: ReviewComment): string =>
  `<article><h2>${escape(comment.path)}</h2>${diffHtml(excerptOf(comment))}
<section>${markdown.parse(comment.body, { async: false })}</section></article>`;

const pageHtml = ({ pull, run }: Played): string =>
  `<!doctype html><meta charset="utf-8"><style>${STYLE}</style>
<header>${escape(pull.title)} · <b>${run.name}: ${escape(run.output.title ?? "")}</b></header>
<main>${pull.comments.map(commentHtml).join("")}</main>
<footer>The comments that <code>npm run demo</code> posts, drawn from their Markdown. This is not a screenshot of GitHub.</footer>`;

const html = await play(shopScene, (played) => {
  if (played.pull.comments.length === 0) throw new Error(`The demo got no comment:\n${played.log}`);
  return pageHtml(played);
});
const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 200 } });
  await page.setContent(html);
  await page.screenshot({ path: PICTURE, fullPage: true });
} finally {
  await browser.close();
}
