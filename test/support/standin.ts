import { execFile } from "node:child_process";
import { onTestFinished } from "vitest";
import { tokenClient } from "../../src/github/setup/token-client.js";
import { startGitHub } from "../../tools/standin/index.js";

export const SHOP = { owner: "acme", repo: "shop" };

/** A stand-in with `acme/shop`, and a client for its installation. Both end with the test. */
export async function shopWith(files, options?) {
  const github = await startGitHub(options);
  onTestFinished(() => github.close());
  const repository = github.createRepository("acme/shop", files);
  const octokit = tokenClient(github.apiUrl, github.installationToken("acme"));
  return { github, repository, octokit, rest: octokit.rest };
}

/** Runs a program without blocking the stand-in. It gets `env` and the loopback guard, and nothing else of ours. */
export function runProgram(program, args, env = {}, cwd?) {
  const { PATH, NODE_OPTIONS, GIT_ALLOW_PROTOCOL } = process.env;
  return new Promise((resolve) =>
    execFile(program, args, { cwd, env: { PATH, NODE_OPTIONS, GIT_ALLOW_PROTOCOL, ...env } }, (error, stdout, stderr) =>
      resolve({ status: error ? error.code : 0, stdout, stderr }),
    ),
  );
}
