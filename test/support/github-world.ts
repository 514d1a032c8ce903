// A small C++ project, and the stand-in with the App that the tests of one file share.
import { Octokit } from "@octokit/rest";
import { afterAll, beforeAll, expect } from "vitest";
import { analyseStored } from "../../src/github/review/analysis.js";
import { tasksOf } from "../../src/github/review/events.js";
import { memoryCache } from "../../src/store/cache.js";
import { startApp, startGitHub } from "../../tools/standin/index.js";

export const HEADER = "#pragma once\n\nint area(int side);\n";
export const SHOP = {
  "README.md": "# Shop\n",
  "shape.h": HEADER,
  "shape.cpp": '#include "shape.h"\n\nint area(int side) { return side * side; }\n',
  "main.cpp": '#include "shape.h"\n\nint main() { return area(2); }\n',
};

/** A function body, which is an error in `shape.h`. */
export const body = (name) => `int ${name}(int side) { return side; }\n`;
export const faulty = (...names) => ({ "shape.h": HEADER + names.map(body).join("") });
export const names = (count) => Array.from({ length: count }, (_, i) => `f${i}`);

/** `checkout.cpp` has `Price` only through `cart.h`, so `DROPPED_INCLUDE` breaks it. */
const CART = '#pragma once\n#include "price.h"\n\nint items();\n';
export const CHECKOUT = {
  "price.h": "#pragma once\n\nstruct Price {\n  int cents;\n};\n",
  "cart.h": CART,
  "checkout.cpp": '#include "cart.h"\n\nint main() {\n  Price price{1};\n  return price.cents;\n}\n',
};
export const DROPPED_INCLUDE = { "cart.h": CART.replace('#include "price.h"\n', "") };

/** Each repository gets an owner and so an installation of its own, which lets the tests of a file run together. */
export function useGitHub({ app = true, ...options } = {}) {
  let owners = 0;
  const world = {
    repository: (files = SHOP) => world.github.createRepository(`owner${++owners}/shop`, files),

    /** From now on, what the App asks for this repository. */
    watch({ installation: { id } }) {
      const start = world.github.requests.length;
      return () => world.github.requests.slice(start).filter(({ installation }) => installation === id);
    },

    /** Tasks of one pull request run in order, so once a later push is checked, the earlier ones are over. */
    async drain(pull) {
      await pull.push({ "README.md": `${pull.head}\n` });
      return pull.waitForCheck();
    },

    /** For running a task with no App: the task of the repository's last event, and a context. */
    lastTask(repository) {
      const { event, payload } = world.github.webhooks.events.findLast(
        (each) => each.payload.repository?.id === repository.id,
      );
      return tasksOf(event, payload)[0];
    },

    context(repository, cache = memoryCache()) {
      const { github } = world;
      const log = { debug() {}, info() {}, warn() {}, error() {} };
      return {
        octokit: new Octokit({ baseUrl: github.apiUrl, auth: github.installationToken(repository.owner), log }),
        app: github.app,
        permissions: repository.installation.permissions,
        cache,
        log,
        signal: new AbortController().signal,
        analyse: (request, onProgress) => analyseStored(request, cache, onProgress),
      };
    },
  };
  beforeAll(async () => {
    world.github = await startGitHub(options);
    if (app) world.app = await startApp(world.github, { env: { HEADERBOT_WRITE_PAUSE_MS: "0" } });
  });
  afterAll(async () => {
    await world.app?.close();
    await world.github.close();
    // No request of ours may be one that GitHub finds invalid, unless a test has asked for that.
    expect(world.github.requests.filter(({ status, fault }) => [400, 422, 500].includes(status) && !fault)).toEqual([]);
  });
  return world;
}

export const matching =
  ({ installation: { id } }, operation) =>
  (request) =>
    request.installation === id && request.operation === operation;

export const operations = (requests) => requests.map(({ operation }) => operation);
export const writes = (requests) =>
  requests.filter(({ method, operation }) => method !== "GET" && operation !== "graphql/repository");
export const places = (pull) => pull.comments.map(({ path, side, line }) => `${path} ${side} ${line}`);
