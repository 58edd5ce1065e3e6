import type Big from "big.js";
import type { Formats, Locale } from "./formats.ts";
import type { Company } from "./parties.ts";
import type { Habits, Random } from "./random.ts";

/** A label and its printed value. A null value leaves the pair off the page. */
export type Pair = [label: string, value: string | null];

export interface Column {
  header: string;
  cells: string[];
  /** Numbers are right-aligned; prose wraps in the width that the other columns leave. */
  holds?: "numbers" | "prose";
}

/** What a document says, before an issuer's style decides where it goes. */
export interface Content {
  title: string;
  recipients: { heading: string | null; lines: string[] }[];
  facts: Pair[];
  summary?: Pair[];
  tables: Column[][];
  totals: Pair[];
  notes: string[];
}

export type Scalar = string | number | Big | Date | null;
export type Values = Record<string, Scalar | Record<string, Scalar>[]>;

export interface Field {
  type: "text" | "id" | "number" | "money" | "date" | "list";
  description: string;
  required?: true;
  critical?: true;
  sensitive?: true;
  fields?: Record<string, Field>;
}

/** Everything that one document is written from. */
export interface SampleContext {
  issuer: Company;
  habits: Habits;
  formats: Formats;
  random: Random;
  /** Which of its issuer's documents this is, from 0. */
  sequence: number;
}

export interface Kind {
  name: string;
  description: string;
  locale: Locale;
  fields: Record<string, Field>;
  labelFormat: "jsonl" | "csv";
  issuers: number;
  /** The lines of business that end the issuers' names. */
  trades: string[];
  documentsPerIssuer: [min: number, max: number];
  compose(context: SampleContext): { content: Content; values: Values };
}
