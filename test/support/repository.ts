// Temporary repositories, and the built command run in them. They are removed when the test ends.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { scratchFolder } from "./scratch.js";

export const COMMAND = join(import.meta.dirname, "../../dist/headerbot.js");

export const ENV = {
  PATH: process.env.PATH,
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "author",
  GIT_AUTHOR_EMAIL: "author@example.invalid",
  GIT_COMMITTER_NAME: "author",
  GIT_COMMITTER_EMAIL: "author@example.invalid",
};

export class TestRepository {
  scratch = scratchFolder();
  root = join(this.scratch, "my répo");
  env = { ...ENV, HEADERBOT_DATA_DIR: join(this.scratch, "data") };

  constructor(files?, ...initOptions) {
    fs.mkdirSync(this.root);
    this.git("init", "-qb", "main", ...initOptions);
    if (files) this.commit(files);
  }

  git(...args) {
    return execFileSync("git", args, { cwd: this.root, env: ENV, encoding: "utf8", stdio: "pipe" }).trim();
  }

  path(name) {
    return join(this.root, name);
  }

  read(name, encoding = "utf8") {
    return fs.readFileSync(this.path(name), encoding);
  }

  /** `null` deletes a file, and `{ symlink }` makes a link. */
  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      if (content === null || content.symlink) fs.rmSync(this.path(name), { force: true, recursive: true });
      if (content?.symlink) fs.symlinkSync(content.symlink, this.path(name));
      else if (content !== null) fs.writeFileSync(this.path(name), content);
    }
    return this;
  }

  commit(files = {}) {
    this.write(files).git("add", "-A");
    this.git("commit", "-qm", "Change", "--allow-empty");
    return this.git("rev-parse", "HEAD");
  }

  /** Clones beside the repository, and gives the clone's folder. */
  clone(...options) {
    const folder = fs.mkdtempSync(join(this.scratch, "clone-"));
    this.git("clone", "-q", ...options, `file://${this.root}`, folder);
    return folder;
  }

  headerbot(args, { cwd = this.root, env = {}, encoding = "utf8" } = {}) {
    const options = { cwd, env: { ...this.env, ...env }, encoding, maxBuffer: Infinity };
    const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], options);
    return { status, stdout, stderr };
  }

  /** Every file under the root, `.git` included, with when it was written. */
  snapshot() {
    const names = fs.readdirSync(this.root, { recursive: true }).sort();
    return names.map((name) => `${name} ${fs.lstatSync(this.path(name)).mtimeMs}`);
  }
}
