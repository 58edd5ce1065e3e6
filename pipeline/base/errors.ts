/** Pawl could not run at all. The message names the cause and the remedy, and the command exits with 2. */
export class SetupError extends Error {
  override readonly name: string = "SetupError";
}

/** A user's own command or server has failed on every document. */
export class EngineDownError extends SetupError {}

/** The server has no such model, or has it no longer. */
export class UnknownModelError extends SetupError {}

/** Nothing gives credentials for a bucket. */
export class NoCredentialsError extends SetupError {}

export type ReadFailure = "missing" | "empty" | "locked" | "damaged" | "unsupported" | "too-large" | "no-text";

export type ModelFailure =
  "refusal" | "cut-off" | "empty-reply" | "invalid-reply" | "server-error" | "bad-request" | "timeout" | "rate-limit";

export type FailureKind = ReadFailure | ModelFailure | "engine-error";

/** One document could not be processed. The rest of its batch goes on. */
export class DocumentError extends Error {
  override readonly name = "DocumentError";
  readonly file: string;
  readonly kind: FailureKind;
  /** The cause and the remedy, without the file's name. */
  readonly detail: string;

  constructor(file: string, kind: FailureKind, detail: string, options?: ErrorOptions) {
    super(`${file}: ${detail}`, options);
    this.file = file;
    this.kind = kind;
    this.detail = detail;
  }
}

/** One call to a model failed, after every retry that its kind allows. */
export class ModelError extends Error {
  override readonly name = "ModelError";
  readonly kind: ModelFailure;

  constructor(kind: ModelFailure, message: string) {
    super(message);
    this.kind = kind;
  }
}

/** A limit on calls, cost or time was reached, so no further call is made. */
export class BudgetError extends Error {
  override readonly name = "BudgetError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
