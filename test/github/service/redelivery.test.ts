import { Octokit } from "@octokit/rest";
import { expect, onTestFinished, test } from "vitest";
import { createLogger } from "../../../src/github/service/log.js";
import { redeliver } from "../../../src/github/service/redelivery.js";
import { openQueue } from "../../support/open-queue.js";
import { scratchFolder } from "../../support/scratch.js";

const HOUR = 3_600_000;
const delivery = (id, guid, status_code, hoursAgo = 0, event = "pull_request", action = "opened") => ({
  ...{ id, guid, status_code, event, action },
  delivered_at: new Date(Date.now() - hoursAgo * HOUR).toISOString(),
});

async function setUp(pages, refuses = () => false) {
  const queue = await openQueue({ dataDir: scratchFolder() }, console.error);
  onTestFinished(() => queue.close());
  const seen = { pages: [], asked: [] };
  const fetch = async (url, { method }) => {
    if (method === "POST") {
      const id = url.split("/").at(-2);
      seen.asked.push(id);
      return Response.json({}, { status: refuses(id) ? 422 : 202 });
    }
    const page = Number(new URL(url).searchParams.get("cursor"));
    seen.pages.push(page);
    const next = `<http://127.0.0.1/app/hook/deliveries?cursor=${page + 1}>; rel="next"`;
    const headers = { "content-type": "application/json", ...(pages[page + 1] && { link: next }) };
    return new Response(JSON.stringify(pages[page]).replace(/"id":"(\d+)"/g, '"id":$1'), { headers });
  };
  const log = createLogger("silent");
  const octokit = new Octokit({
    baseUrl: "http://127.0.0.1",
    request: { fetch },
    log: { debug() {}, info() {}, warn() {}, error() {} },
  });
  const parts = { octokit, board: queue.board, metrics: { redeliveries: { inc() {} } }, log };
  return {
    seen,
    run: (isEnterprise = false) => redeliver({ ...parts, isEnterprise, signal: new AbortController().signal }),
  };
}

test("asks once for each handled delivery that never got through, oldest first, by its exact id", async () => {
  const { seen, run } = await setUp(
    [
      [delivery("3790000000000000009", "twice", 502), delivery(8, "mended", 200), delivery(7, "fine", 200)],
      [delivery(6, "mended", 0), delivery(5, "twice", 0), delivery(4, "echo", 0, 0, "check_run", "completed")],
      [delivery(3, "uninstall", 0, 70, "installation", "deleted"), delivery(2, "too old", 0, 73)],
      [delivery(1, "not even read", 0, 74)],
    ],
    (id) => id === "3",
  );
  await run();
  expect(seen).toEqual({ pages: [0, 1, 2], asked: ["3", "3790000000000000009"] });
});

test("Enterprise Server keeps deliveries for seven days", async () => {
  const { seen, run } = await setUp([[delivery(2, "a", 0, 160), delivery(1, "b", 0, 170)]]);
  await run(true);
  expect(seen.asked).toEqual(["2"]);
});

test("a delivery that always fails is left alone in the end", async () => {
  const { seen, run } = await setUp([Array.from({ length: 20 }, (_, i) => delivery(20 - i, "refused", 400))]);
  await run();
  expect(seen.asked).toEqual([]);
});

test("once nothing is missing, old pages are not read again", async () => {
  const { seen, run } = await setUp([
    [delivery(3, "a", 200, 1)],
    [delivery(2, "b", 200, 2)],
    [delivery(1, "c", 200, 3)],
  ]);
  await run();
  await run();
  expect(seen.pages).toEqual([0, 1, 2, 0]);
});
