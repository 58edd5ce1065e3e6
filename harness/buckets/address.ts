import { resolve } from "node:path";
import { SetupError } from "../../pipeline/base/errors.ts";
/** A place in S3 or a compatible store. As in AWS's own tools, the key is as typed, with no escapes. */
export interface Address {
  bucket: string;
  key: string;
}

export const isBucketUrl = (path: string) => /^s3:\/\//i.test(path);

export const BUCKET_URL = /^s3:\/\/([\w][\w.-]*)(?:\/(.*))?$/is;

export function addressOf(url: string): Address {
  const [, bucket, key = ""] = BUCKET_URL.exec(url) ?? [];
  if (!bucket) throw new SetupError(`${url}: it names no bucket. Give it as s3://BUCKET/PREFIX.`);
  return { bucket, key };
}

export const urlOf = ({ bucket, key }: Address) => `s3://${bucket}/${key}`;

/** The same place, taken as a folder. */
export function prefixOf(url: string): Address {
  const { bucket, key } = addressOf(url);
  return { bucket, key: key && !key.endsWith("/") ? `${key}/` : key };
}

export const within = ({ bucket, key }: Address, name: string): Address => ({ bucket, key: key + name });

/** A path made absolute, or a bucket's address as it is. */
export const resolvePlace = (place: string, from = ".") => (isBucketUrl(place) ? place : resolve(from, place));
