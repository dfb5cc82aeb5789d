/** How the driver reaches one database server, and logs in to it. */
import { readFileSync } from "node:fs";
import { connect, type Socket } from "node:net";
import type { DatabaseSettings, DatabaseTls } from "@coursegit/core/settings";
import type { ConnectionOptions, SslOptions } from "mysql2/promise";

export type Address = { socketPath: string } | { host: string; port: number };

export function addressesOf({ socket, hosts = [] }: DatabaseSettings): Address[] {
  return socket ? [{ socketPath: socket }] : hosts.map(parseHost);
}

/** `host`, `host:port`, or either with an IPv6 address in brackets. */
function parseHost(text: string): Address {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))(?::(\d+))?$/.exec(text) ?? [];
  return { host: bracketed ?? plain ?? text, port: Number(port ?? 3306) };
}

/** Each connection's socket is kept in `sockets` while it is open, so that the caller can destroy them all. */
export function driverOptions(settings: DatabaseSettings, address: Address, sockets: Set<Socket>): ConnectionOptions {
  return {
    // The driver connects through `stream`, not to this address. But it chooses how to log in to MySQL by whether the
    // address is a unix socket.
    ...address,
    // We open the sockets, so that we can destroy them. The driver would wait for a frozen node to close its end, and a
    // CLI could not exit.
    stream() {
      const socket = openSocket(address);
      sockets.add(socket.once("close", () => sockets.delete(socket)).once("finish", () => socket.destroy()));
      return socket;
    },
    ssl: settings.tls && tlsOptions(settings.tls),
    // Over TCP without TLS, MySQL wants the password encrypted with a key that it sends. Someone who could swap
    // that key could take over the unencrypted session anyway.
    allowPublicKeyRetrieval: true,
    database: settings.name,
    user: settings.user,
    password: settings.password,
    charset: "utf8mb4_bin",
    timezone: "Z",
    dateStrings: true,
    trace: false,
    connectTimeout: settings.timeoutSeconds * 1000,
  };
}

function openSocket(address: Address): Socket {
  if ("socketPath" in address) return connect(address.socketPath);
  const socket = connect({ ...address, noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 });
  // For an IP address, the driver gives TLS no server name. Node then checks the certificate against `_host`, or
  // without that against "localhost".
  return Object.assign(socket, { _host: address.host });
}

function tlsOptions({ ca, cert, key }: DatabaseTls): SslOptions {
  const read = (file: string | undefined) => (file ? readFileSync(file) : undefined);
  return { ca: read(ca), cert: read(cert), key: read(key), rejectUnauthorized: true, verifyIdentity: true };
}
