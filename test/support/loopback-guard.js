// Makes a Node process refuse every connection that is not loopback.
// It is plain JavaScript, so that `node --import` loads it into the processes that tests start.
import net from "node:net";

const loopback = new net.BlockList();
loopback.addSubnet("127.0.0.0", 8, "ipv4");
loopback.addAddress("::1", "ipv6");

/** A name is refused before it is looked up. */
export function isLoopback(host) {
  const family = net.isIP(host);
  return family === 0 ? host === "localhost" : loopback.check(host, `ipv${family}`);
}

/** Wraps `Socket.connect`, through which `fetch`, `http`, `tls` and `net` all go. */
export function guarded(connect) {
  return function loopbackOnlyConnect(...args) {
    // `net.connect` hands its arguments over as one array.
    const [target, second] = Array.isArray(args[0]) ? args[0] : args;
    const host = typeof target === "object" ? !target.path && target.host : typeof second === "string" && second;
    if (!host || isLoopback(host)) return connect.apply(this, args);
    process.nextTick(() => this.destroy(new Error(`Tests connect to loopback only, not to ${host}`)));
    // Writes wait for a socket that is connecting, so the error above is the one that is seen.
    this.connecting = true;
    return this;
  };
}

if (net.Socket.prototype.connect.name !== "loopbackOnlyConnect") {
  net.Socket.prototype.connect = guarded(net.Socket.prototype.connect);
}
