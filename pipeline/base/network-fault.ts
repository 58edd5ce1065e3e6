import type { ProxySettings } from "./http.ts";

function causesOf(error: unknown): Error[] {
  if (!(error instanceof Error)) return [];
  return [error, ...causesOf(error instanceof AggregateError ? error.errors[0] : error.cause)];
}

/** Faults of TLS, by Node's codes. Trying again mends none of them. */
const TLS_REMEDIES: [RegExp, string][] = [
  [
    /SELF_SIGNED|UNABLE_TO_(?:VERIFY|GET_ISSUER)|CERT_UNTRUSTED/,
    "Its certificate is not from an authority that Node trusts. If it is your company's, set NODE_EXTRA_CA_CERTS to that authority's PEM file, in the environment and not in .env.",
  ],
  [/CERT_(?:HAS_EXPIRED|NOT_YET_VALID)/, "Its certificate is out of date. Renew it, or correct this machine's clock."],
  [/ALTNAME_INVALID/, "Its certificate is for another name. Use the name that the certificate has."],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/, "It does not speak TLS. Begin its address with http://."],
];

/**
 * Why a request got no response, which `fetch` keeps at the end of a chain of causes. The remedy is null where the
 * address or the network is to be checked.
 */
export function networkFault(error: unknown, url: string, proxy: ProxySettings) {
  const causes = causesOf(error);
  const codes = causes.map((cause) => ("code" in cause ? cause.code : "")).join(" ");
  const cause = (causes.at(-1)?.message || String(error)).split("\n")[0] ?? "";
  const lasting = (remedy: string) => ({ cause, remedy, isLasting: true });
  const tls = TLS_REMEDIES.find(([pattern]) => pattern.test(codes));
  if (tls) return lasting(tls[1]);

  const isSecure = url.startsWith("https:") && proxy.httpsProxy !== "";
  const [variable, address] = isSecure ? ["HTTPS_PROXY", proxy.httpsProxy] : ["HTTP_PROXY", proxy.httpProxy];
  if (address && /\(407\)/.test(cause))
    return lasting(`The proxy wants a password. Give it in ${variable}, as http://USER:PASSWORD@HOST:PORT.`);
  if (address && /Proxy response \(4/.test(cause))
    return lasting("The proxy refuses this host. Have it allowed, or list it in NO_PROXY.");
  const remedy = address ? `${variable} is set: check that proxy, or list this host in NO_PROXY.` : null;
  return { cause, remedy, isLasting: false };
}
