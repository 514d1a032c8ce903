// Loaded before every test file: the tests, and the Node and git processes that they start, stay on loopback.
import "./loopback-guard.js";

const preload = `--import=${new URL("loopback-guard.js", import.meta.url).href}`;
const options = process.env.NODE_OPTIONS ?? "";
if (!options.includes(preload)) process.env.NODE_OPTIONS = `${options} ${preload}`.trim();

process.env.GIT_ALLOW_PROTOCOL = "file";

// A proxy on loopback would carry a request anywhere.
for (const name of Object.keys(process.env)) if (/^(https?|all)_proxy$/i.test(name)) delete process.env[name];
