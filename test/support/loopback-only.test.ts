// No test here opens a connection to another address: the refusals are shown against a stubbed `connect`.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer, get } from "node:http";
import net from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { guarded, isLoopback } from "./loopback-guard.js";

test("knows loopback by address, and by no name but localhost", () => {
  const inside = ["127.0.0.1", "127.8.9.1", "::1", "0:0:0:0:0:0:0:1", "::ffff:127.0.0.1", "localhost"];
  const outside = [
    "192.0.2.1",
    "2001:db8::1",
    "::ffff:192.0.2.1",
    "host.invalid",
    "127.0.0.1.invalid",
    "localhost.invalid",
  ];
  expect([...inside, ...outside].filter(isLoopback)).toEqual(inside);
});

test.each([
  ["options", (host) => [{ host, port: 443 }]],
  ["a port and a host", (host) => [443, host]],
  ["net.connect's array", (host) => [[{ host, port: 443 }, null]]],
])("passes only loopback on, given %s", async (_, argumentsFor) => {
  const connect = vi.fn();
  const socket = new net.Socket();
  guarded(connect).apply(socket, argumentsFor("host.invalid"));
  expect((await once(socket, "error"))[0].message).toBe("Tests connect to loopback only, not to host.invalid");
  expect(connect).not.toHaveBeenCalled();
  guarded(connect).apply(socket, argumentsFor("127.0.0.1"));
  expect(connect).toHaveBeenCalledOnce();
});

test("stands in the way of fetch and of http", async () => {
  const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  await once(server, "listening");
  expect(net.Socket.prototype.connect.name).toBe("loopbackOnlyConnect");
  const connect = vi.spyOn(net.Socket.prototype, "connect");
  onTestFinished(() => {
    connect.mockRestore();
    server.close().closeAllConnections();
  });
  const url = `http://127.0.0.1:${server.address().port}`;
  await fetch(url);
  expect(connect).toHaveBeenCalledTimes(1);
  await once(get(url), "response");
  expect(connect).toHaveBeenCalledTimes(2);
});

test("is in the processes that a test starts", () => {
  const script = "require('net').Socket.prototype.connect.name + ' ' + process.env.GIT_ALLOW_PROTOCOL";
  expect(execFileSync(process.execPath, ["-p", script], { encoding: "utf8" })).toBe("loopbackOnlyConnect file\n");
});
