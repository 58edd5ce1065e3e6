import type { Label } from "../../evaluators/extraction/cells.ts";
import type { Input } from "../../pipeline/read/input.ts";
import type { Values } from "../../pipeline/records/record.ts";
import type { Definition } from "./definition.ts";
import type { Split } from "./splits.ts";

export interface LabelledQuestion {
  text: string;
  /** Where its answer is. Without a page, any page of the file counts. */
  file: string;
  page: number | null;
}

export interface LabelledDocument extends Input {
  /** Null if it is not in `documents/`. */
  path: string | null;
  /** The group as given, or else the document's content hash. */
  group: string;
  /** As it was typed. */
  groupName?: string | null;
  /** What reviewers gave for this very document, where that differed from its label. */
  disputes?: { where: string; values: Values }[];
  split: Split;
  /** A label of its group names its split, which is then never changed. */
  isSplitGiven?: boolean;
  corrected: boolean;
  label: Required<Label>;
  /** Changes when the label, or how it is compared, does. */
  labelHash: string;
  where: string;
  /** In a dataset of questions. `file` is then the question's id. */
  question?: LabelledQuestion;
}

export interface Dataset extends Definition {
  documents: LabelledDocument[];
  /** Labels that could not be used, each with its file and line. */
  problems: string[];
}
