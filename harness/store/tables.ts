/** Times are ISO text and structures are JSON text, so that the same SQL runs on SQLite and PostgreSQL. */
export interface Tables {
  gate_ledger: { baseline: string; labels: string; candidate: string; dataset: string; created_at: string };
}
