import { remembered } from "../base/site.ts";

/** For this tab only. */
export const token = remembered("token", "sessionStorage");

/** Fired on `window` when the server refuses the token. */
export const TOKEN_REFUSED = "pawl:token-refused";

export class RefusalError extends Error {
  /** The server's own reasons, where it could not take a correction. */
  readonly problems: { kind: string; message: string }[];

  constructor(message: string, problems: RefusalError["problems"] = []) {
    super(message);
    this.problems = problems;
  }
}

/** Paths are relative, so that a proxy may serve Pawl under a path of its own. */
export async function request(path: string, init: RequestInit = {}): Promise<Response> {
  const headers = new Headers(init.headers);
  if (token.get()) headers.set("authorization", `Bearer ${token.get()}`);
  const response = await fetch(path, { ...init, headers }).catch(() => {
    throw new Error("The server does not answer. Check that pawl serve is running.");
  });
  if (response.ok) return response;
  if (response.status === 401) dispatchEvent(new Event(TOKEN_REFUSED));
  const body = await response.json().catch(() => null);
  throw new RefusalError(body?.error ?? `The server answered with status ${response.status}.`, body?.problems);
}

/** The app and its server ship together, so their shared types stand for the reply's shape. */
export async function getJson<T>(path: string): Promise<T> {
  return (await request(path)).json();
}

export async function postJson<T>(path: string, body: unknown = {}): Promise<T> {
  const init = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  return (await request(path, init)).json();
}
