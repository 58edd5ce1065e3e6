/** Times are ISO text and structures are JSON text, so that the same SQL runs on SQLite and PostgreSQL. */
export interface Tables {
  gate_ledger: { baseline: string; labels: string; candidate: string; dataset: string; created_at: string };
  /** Rows to take a write lock on, for work that spans the database and files. */
  locks: { name: string; taken_at: string };
  /** Each document's bytes and text, once, by content. */
  documents: { sha256: string; content: Uint8Array; text: string | null; created_at: string };
  /** Fields, rules, table plans and prompts, once each, by hash. */
  snapshots: { hash: string; content: string };
  /** The current result for one document under one set of settings. */
  extractions: {
    id: string;
    sha256: string;
    file: string;
    dataset: string | null;
    status: string;
    outcome: string;
    /** The snapshot of what it was made with. */
    setup: string;
    created_at: string;
  };
  /** One `extract` into a folder, or one upload. */
  batches: { id: string; folder: string | null; inferred: string | null; written: string; created_at: string };
  batch_entries: { batch: string; position: number; file: string; extraction: string };
  reviews: {
    id: string;
    kind: "extraction" | "draft" | "question";
    sha256: string;
    file: string;
    dataset: string | null;
    dataset_folder: string | null;
    thread: string | null;
    problems: string;
    /** `decided` is stored first; `resolved` follows once the record, tables and label are written. */
    /** An `unjoined` one is resolved, but has yet to join its dataset. */
    state: "waiting" | "decided" | "unjoined" | "resolved";
    decision: string | null;
    created_at: string;
  };
  /** Rows are only ever added. They hold no content, so erasing a document leaves them. */
  audit_log: {
    id: string;
    at: string;
    sha256: string;
    extraction: string | null;
    dataset: string | null;
    event: "processed" | "reused" | "replayed" | "decided" | "resumed" | "erased" | "relabelled";
    actor: string | null;
    facts: string;
  };
  /** The part of an audit entry that quotes its document. */
  audit_content: { id: string; sha256: string; content: string };
  jobs: {
    id: string;
    dataset: string | null;
    status: "queued" | "running" | "done" | "failed";
    error: string | null;
    attempts: number;
    /** A running job whose worker has not renewed this is taken to be abandoned. */
    leased_until: string | null;
    finished: number;
    created_at: string;
  };
  /** `sources` lists the hashes of the documents that a fact came from, so that it is erased with them. */
  thread_facts: {
    id: string;
    thread: string;
    question: string;
    answer: string | null;
    sources: string;
    created_at: string;
  };
  thread_files: { thread: string; file: string; sha256: string; created_at: string };
  job_files: { job: string; position: number; file: string; sha256: string };
}
