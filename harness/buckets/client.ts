import { extname } from "node:path";
import {
  DeleteObjectCommand,
  GetObjectCommand,
  PutObjectCommand,
  paginateListObjectsV2,
  S3Client,
} from "@aws-sdk/client-s3";
import { UndiciHttpHandler } from "@smithy/undici-http-handler";
import { z } from "zod";
import { messageOf, NoCredentialsError, SetupError } from "../../pipeline/base/errors.ts";
import type { Environment } from "../../pipeline/base/http.ts";
import { dispatcherFor, proxyOf } from "../../pipeline/base/http.ts";
import { withoutKeys } from "../../pipeline/base/secrets.ts";
import type { Address } from "./address.ts";
import { urlOf } from "./address.ts";

export interface StoredObject {
  /** What follows the prefix in its key. */
  name: string;
  size: number;
  etag: string;
  /** Changes when its content does. */
  version: string;
}

export interface Bucket {
  list(prefix: Address): Promise<StoredObject[]>;
  /** Gives why not, in place of the bytes, where this one object cannot be had. */
  get(address: Address): Promise<Uint8Array | { missing: string }>;
  /**
   * With `replacing`, it writes only over the object with that ETag, or with null only where there is none, and
   * otherwise gives null. Gives the new ETag.
   */
  put(address: Address, bytes: Uint8Array, replacing?: string | null): Promise<string | null>;
  remove(address: Address): Promise<void>;
}

const TIMEOUT_MS = 60_000;
const ATTEMPTS = 5;
const CONTENT_TYPES: Record<string, string> = {
  ".csv": "text/csv; charset=utf-8",
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".json": "application/json",
};

const faultSchema = z.object({
  name: z.string(),
  $metadata: z.object({ httpStatusCode: z.number().optional() }).optional(),
});

function faultOf(error: unknown): { name: string; status: number | undefined } {
  const fault = faultSchema.safeParse(error).data;
  return { name: fault?.name ?? "", status: fault?.$metadata?.httpStatusCode };
}

/** For a fault that the next request would have too. */
function stopFor(error: unknown, address: Address, action: string, env: Environment): SetupError {
  const { name, status } = faultOf(error);
  const said = withoutKeys(messageOf(error), [env.AWS_SECRET_ACCESS_KEY, env.AWS_SESSION_TOKEN]).slice(0, 300);
  const stop = (cause: string, remedy: string, Kind = SetupError) =>
    new Kind(`${urlOf(address)}: ${cause} (${name}: ${said}). ${remedy}`, { cause: error });
  if (/^(?:Credentials|Token)ProviderError$/.test(name))
    return stop(
      "no AWS credentials were found",
      "Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY or AWS_PROFILE, or assume a role.",
      NoCredentialsError,
    );
  if (
    status === 401 ||
    status === 403 ||
    /^(?:ExpiredToken|InvalidToken|InvalidAccessKeyId|SignatureDoesNotMatch)$/.test(name)
  )
    return stop(
      "the credentials were refused",
      `Check that they are right and current, and that they allow s3:${action}.`,
    );
  if (name === "NoSuchBucket") return stop("there is no such bucket", "Check its name, and AWS_ENDPOINT_URL.");
  if (status === undefined)
    return stop("the store cannot be reached", "Check AWS_ENDPOINT_URL, AWS_REGION and the network.");
  return stop(`the store answered ${status}`, "Check AWS_REGION, and run again: finished work is kept.");
}

/** The client reads only the process's variables by itself, and not those of `.env`. */
async function clientFor(env: Environment): Promise<S3Client> {
  const {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: sessionToken,
  } = env;
  const endpoint = env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL;
  if (endpoint && !(/^https?:\/\//i.test(endpoint) && URL.canParse(endpoint)))
    throw new SetupError("AWS_ENDPOINT_URL is not an address. Set it to https://HOST, or unset it for AWS itself.");
  const profile = env.AWS_PROFILE;
  const configured = () => new S3Client({ profile }).config.region().catch(() => "us-east-1");
  const dispatcher = await dispatcherFor(proxyOf(env), { headersTimeout: TIMEOUT_MS, bodyTimeout: TIMEOUT_MS });
  return new S3Client({
    profile,
    region: env.AWS_REGION ?? env.AWS_DEFAULT_REGION ?? (await configured()),
    credentials: accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined,
    ...(endpoint ? { endpoint, forcePathStyle: true } : { followRegionRedirects: true }),
    // Many compatible stores refuse the checksums that AWS has added.
    requestChecksumCalculation: "WHEN_REQUIRED",
    maxAttempts: ATTEMPTS,
    requestHandler: new UndiciHttpHandler({ dispatcher }),
  });
}

export async function connectBucket(env: Environment): Promise<Bucket> {
  const client = await clientFor(env);
  const stopping = (address: Address, action: string) => (error: unknown) =>
    Promise.reject(stopFor(error, address, action, env));
  const place = ({ bucket, key }: Address) => ({ Bucket: bucket, Key: key });

  const list = async ({ bucket, key }: Address) => {
    const objects: StoredObject[] = [];
    for await (const page of paginateListObjectsV2({ client }, { Bucket: bucket, Prefix: key })) {
      for (const { Key = "", Size: size = 0, ETag: etag = "", LastModified } of page.Contents ?? []) {
        // Some stores give no ETag.
        const version = `${size} ${etag.replaceAll('"', "") || LastModified?.toISOString()}`;
        if (Key.startsWith(key)) objects.push({ name: Key.slice(key.length), size, etag, version });
      }
    }
    return objects;
  };

  /** The client retries a request, but not a body that breaks off. */
  const get: Bucket["get"] = async (address) => {
    for (let attempt = 1; ; attempt++) {
      const reply = await client.send(new GetObjectCommand(place(address))).catch((error) => {
        const { name, status } = faultOf(error);
        if (name === "InvalidObjectState") return { missing: "is archived. Restore it, and run again." };
        if (status === 404 && name !== "NoSuchBucket")
          return { missing: "is no longer there. Put it back, or run again without it." };
        return stopping(address, "GetObject")(error);
      });
      if ("missing" in reply) return reply;
      try {
        return (await reply.Body?.transformToByteArray()) ?? new Uint8Array();
      } catch (error) {
        if (attempt === ATTEMPTS) return { missing: `could not be downloaded (${messageOf(error)}). Run again.` };
      }
    }
  };

  return {
    list: (prefix) => list(prefix).catch(stopping(prefix, "ListBucket")),
    get,
    put(address, Body, replacing) {
      const condition = replacing === null ? { IfNoneMatch: "*" } : { IfMatch: replacing || undefined };
      const ContentType = CONTENT_TYPES[extname(address.key)];
      return client.send(new PutObjectCommand({ ...place(address), Body, ContentType, ...condition })).then(
        ({ ETag }) => ETag ?? "",
        (error) =>
          [409, 412].includes(faultOf(error).status ?? 0) && replacing !== undefined
            ? null
            : stopping(address, "PutObject")(error),
      );
    },
    remove: (address) =>
      client.send(new DeleteObjectCommand(place(address))).then(() => {}, stopping(address, "DeleteObject")),
  };
}
