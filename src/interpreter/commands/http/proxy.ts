// Which proxy an address is reached through. The variables mean what they do for curl.

import net from "node:net";
import { ScriptError } from "../../script-error.js";

export function proxyFor(url: URL, env: NodeJS.ProcessEnv): URL | undefined {
  const isSet = (name: string): boolean => Boolean(env[name]?.trim());
  const scheme = url.protocol.slice(0, -1);
  const name = [`${scheme}_proxy`, "all_proxy"].flatMap((each) => [each, each.toUpperCase()]).find(isSet);
  if (name === undefined) return undefined;
  const exceptions = (env.no_proxy || env.NO_PROXY || "").toLowerCase().split(/[\s,]+/);
  if (exceptions.some((exception) => covers(exception, url))) return undefined;
  const written = env[name]?.trim() ?? "";
  const address = written.includes("://") ? written : `http://${written}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  throw new ScriptError(`${name} must be the http:// or https:// address of a proxy`);
}

/** An address's host, without the brackets of an IPv6 address. */
export const hostOf = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, "");
export const portOf = ({ port, protocol }: URL): string => port || (protocol === "https:" ? "443" : "80");

/** An entry of `no_proxy` is `*`, a domain with its subdomains, an address or a network, and may name a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === "" || exception === "*") return exception === "*";
  const host = hostOf(url);
  const [, name = exception, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(exception) ?? [];
  if (port !== undefined && port !== portOf(url)) return false;
  const [base = "", bits] = name.replace(/^\*?\.|[[\]]/g, "").split("/");
  const version = net.isIP(host);
  if (version === 0) return host === base || host.endsWith(`.${base}`);
  const allBits = version === 4 ? 32 : 128;
  if (net.isIP(base) !== version || !/^\d*$/.test(bits ?? "") || Number(bits) > allBits) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const network = new net.BlockList();
  network.addSubnet(base, bits ? Number(bits) : allBits, family);
  return network.check(host, family);
}
