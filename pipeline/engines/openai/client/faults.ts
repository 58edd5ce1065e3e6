import { z } from "zod";
import type { ModelFailure } from "../../../base/errors.ts";
import { ModelError, messageOf, SetupError, UnknownModelError } from "../../../base/errors.ts";
import { networkFault } from "../../../base/network-fault.ts";
import { withoutKeys } from "../../../base/secrets.ts";
import { BadReply, serviceErrorSchema } from "./completion.ts";
import type { Connection } from "./settings.ts";
/** What a request can do without, if a server refuses it. `schema` and `json` are the two kinds of `response_format`. */
export const FEATURES = ["temperature", "limit", "schema", "json", "nulls", "images"] as const;
export type Feature = (typeof FEATURES)[number];

export type Fault =
  | { action: "stop"; error: SetupError }
  | { action: "fail"; error: ModelError }
  | { action: "drop"; error: ModelError; feature: Feature }
  | { action: "retry"; error: ModelError; waitMs: number | null; limited: boolean; unreachable: boolean };

const NO_CREDIT = /insufficient_quota|credit_balance_exhausted|(?:spend|usage)_limit_exceeded/;
const NO_SUCH_MODEL = /model_not_found|not a valid model|model.{0,60}(?:decommissioned|retired|been deprecated)/i;
const TOKEN_LIMIT = /max_(?:completion_|output_)?tokens|in the completion/;
const FORMAT = /response_format|json_schema|json_object|json mode|structured output/i;

/** How servers say that they do not take a feature. The first that fits counts. */
const REFUSALS: [Feature, RegExp][] = [
  [
    "images",
    /^(?!.*(?:too large|too many|size|invalid_image|decod))(?=.*(?:image|vision|multi-?modal|content.{0,40}string))/is,
  ],
  ["nulls", /too many.{0,60}(?:union|nullable|anyOf)|(?:union|nullable).{0,120}(?:limit|maximum)/is],
  ["schema", FORMAT],
  ["json", FORMAT],
  ["temperature", /temperature/],
  ["limit", TOKEN_LIMIT],
];

const httpError = z.object({
  status: z.number().optional(),
  headers: z.instanceof(Headers).optional(),
  error: serviceErrorSchema.optional().catch(undefined),
});

function retryAfter(headers: Headers | undefined, message: string): number | null {
  const milliseconds = Number.parseFloat(headers?.get("retry-after-ms") ?? "");
  if (milliseconds >= 0) return milliseconds;
  const hint = headers?.get("retry-after") ?? /(?:retry|try again) in (\d[\d.]*) ?s/i.exec(message)?.[1] ?? "";
  const wait = /^[\d.]+$/.test(hint) ? Number(hint) * 1000 : Date.parse(hint) - Date.now();
  return Number.isNaN(wait) ? null : Math.max(0, wait);
}

/** The one place that decides what a failed call means. `sent` has the features that the request used. */
export function faultOf(thrown: unknown, connection: Connection, sent: ReadonlySet<Feature>): Fault {
  const { baseUrl, model, settings, names } = connection;
  const { status: httpStatus, headers, error } = httpError.safeParse(thrown).data ?? {};
  // An error inside a 200 carries its status as its code.
  const status = httpStatus ?? (/^[45]\d\d$/.test(String(error?.code)) ? Number(error?.code) : undefined);
  const secretWords = Object.values(connection.headers).flatMap((value) => value.split(" "));
  const masked = (text: string) => withoutKeys(text, [connection.apiKey, ...secretWords]).slice(0, 400);
  const said = masked(messageOf(thrown));
  const complaint = `${said} ${error?.code} ${error?.type} ${error?.param}`;
  const [server, address] = [new URL(baseUrl).host, `${names.variables}_BASE_URL`];
  const stop = (message: string, Kind = SetupError): Fault => ({
    action: "stop",
    error: new Kind(`${message} (${server} said: ${said})`),
  });
  const fail = (kind: ModelFailure, message: string): Fault => ({
    action: "fail",
    error: new ModelError(kind, message),
  });
  const retry = (kind: ModelFailure, message: string, unreachable = false): Fault => ({
    action: "retry",
    error: new ModelError(kind, message),
    waitMs: retryAfter(headers, messageOf(thrown)),
    limited: kind === "rate-limit",
    unreachable,
  });

  if (status === 402 || NO_CREDIT.test(`${error?.code} ${error?.type}`))
    return stop("The account has no credit or quota left. Add credit or raise its limit, then run again");
  if (thrown instanceof BadReply && status === undefined) {
    const isPassing = thrown.kind === "server-error" || thrown.kind === "empty-reply";
    return (isPassing ? retry : fail)(thrown.kind, said);
  }
  if (status === undefined) {
    if (/timed? ?out/i.test(said))
      return retry(
        "timeout",
        `the model did not answer in time. Raise ${names.settings}.timeoutSeconds, or lower --concurrency.`,
      );
    const { cause, remedy, isLasting } = networkFault(thrown, baseUrl, connection.proxy);
    const message = `${server} cannot be reached (${masked(cause)}). ${remedy ?? `Check ${address} and the network.`}`;
    return isLasting ? { action: "stop", error: new SetupError(message) } : retry("server-error", message, true);
  }
  if (status >= 300 && status < 400)
    return stop(
      `The server redirects to ${masked(headers?.get("location") ?? "another address")}, and documents go only where they are sent. Correct ${address}`,
    );
  if (status === 429) return retry("rate-limit", `the rate limit did not lift (${said}). Lower --concurrency.`);
  if (/moderation|flagged|content_filter|content_policy/i.test(complaint) && status < 500)
    return fail("refusal", `the server refused it: ${said}`);
  if (status === 401 || status === 403 || /API key not valid/i.test(said))
    return stop(`The API key was refused. Check ${names.variables}_API_KEY and what it may use`);

  const refused = `the server refused the request: ${said}`;
  const isOwnLimit = sent.has("limit") && TOKEN_LIMIT.test(complaint);
  if (/context.(length|window|size)|too (long|large)/i.test(complaint) && status < 500 && !isOwnLimit)
    return fail("bad-request", `${refused} Lower openai.rangeCharacters.`);
  // llama-server and Ollama refuse an image with 500.
  const mayBeRefused = (feature: Feature) => sent.has(feature) && (status < 500 || feature === "images");
  const [feature] = REFUSALS.find(([one, pattern]) => mayBeRefused(one) && pattern.test(complaint)) ?? [];
  if (feature === "images" && settings.images === "always")
    return stop('The model reads no images. Choose one that does, or set openai.images to "never"');
  if (feature) return { action: "drop", feature, error: new ModelError("bad-request", refused) };

  if (status === 408 || status === 409 || status >= 500) {
    const kind = status === 408 ? "timeout" : "server-error";
    return (headers?.get("x-should-retry") === "false" ? fail : retry)(kind, `the server failed: ${said}`);
  }
  if (status === 404 || status === 410 || NO_SUCH_MODEL.test(complaint))
    return stop(`The model "${model}" was not found. Check its name and ${address}`, UnknownModelError);
  if (settings.reasoningEffort && /reasoning|think/i.test(complaint))
    return stop(`The model does not take this ${names.settings}.reasoningEffort. Change it, or leave it out`);
  const unknown = Object.keys(settings.body ?? {}).find((key) => complaint.includes(key));
  if (unknown) return stop(`The server does not take "${unknown}". Change it under ${names.settings}.body`);
  return fail(
    "bad-request",
    sent.has("images") && /image/i.test(complaint) ? `${refused} Set openai.images to "never" to send none.` : refused,
  );
}
