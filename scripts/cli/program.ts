import { Command, Option } from "commander";
import { VERSION } from "../../harness/files/installation.ts";
import { nameList, positiveNumber, repeatable, shard, splitOption, wholeNumber } from "./options.ts";

/** Takes the command's arguments and flags, and gives the exit code if that is not 0. */
type Action = (...args: never[]) => Promise<unknown>;

export const program = new Command("pawl")
  .description("Evaluates document extraction, improves its prompts, and opens a pull request when the gain is proven.")
  .version(VERSION)
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

/** A command's code is loaded only when it runs, which keeps `--help` quick. */
function lazily<Name extends string>(load: () => Promise<Record<NoInfer<Name>, Action>>, name: Name) {
  return async (...args: unknown[]) => {
    process.exitCode = Number((await (await load())[name](...(args as never[]))) ?? 0);
  };
}

function command(parent: Command, usage: string, description: string, ...shared: ((to: Command) => Command)[]) {
  return shared.reduce((to, addOptions) => addOptions(to), parent.command(usage).description(description));
}

const jsonOptions = (target: Command) => target.option("--json", "print one JSON object a line");

const verboseOption = (target: Command) =>
  target.option("--verbose", "print the whole report, and not only the result");

const engineOptions = (target: Command) =>
  target
    .option("--engine <name>", "layout, openai, the path of a script or a module, or a server's address")
    .option("--model <name>", "the model that the openai engine asks")
    .option("--concurrency <n>", "how many calls are in flight at once", wholeNumber(1))
    .option("--no-cache", "ask the engine afresh");

const checkOptions = (target: Command) =>
  target
    .option("--against <run>", 'exit 1 on a significant drop since this run, or since "last-good"')
    .option("--junit <file>", "write the result as JUnit XML");

command(program, "init", "write pawl.yaml, the default prompts and the workflows").action(
  lazily(() => import("./commands/init.ts"), "init"),
);

command(
  program,
  "check [datasets...]",
  "validate settings, prompts and labels, and show the splits",
  jsonOptions,
).action(lazily(() => import("./commands/check.ts"), "check"));

command(program, "read <file>", "print a document's text as the engines see it").action(
  lazily(() => import("./commands/read.ts"), "read"),
);

command(program, "extract <paths...>", "turn documents into records and CSV tables", engineOptions, jsonOptions)
  .action(lazily(() => import("./commands/extract.ts"), "extract"))
  .requiredOption("--out <dir>", "where the records and tables go")
  .option("--as <dataset>", "take every document to be of this dataset")
  .option("--locale <tag>", "how to read dates and amounts where a document does not show it, such as en-GB")
  .option("--judge", "add a model's opinion of a sample of the records");

command(
  program,
  "eval [datasets...]",
  "run labelled documents and score them",
  engineOptions,
  checkOptions,
  jsonOptions,
  verboseOption,
)
  .action(lazily(() => import("./commands/eval.ts"), "evaluate"))
  .addOption(splitOption())
  .option("--shard <i/n>", "only this part of the documents", shard)
  .addOption(new Option("--schema <which>", "the fields to extract with").choices(["declared", "inferred"]))
  .option("--repeats <n>", "average over this many runs", wholeNumber(1))
  .addOption(
    new Option("--models <a,b>", "score each of these models on the same documents")
      .argParser(nameList)
      .conflicts(["model", "shard"]),
  )
  .option("--langsmith", "record the run as an experiment in LangSmith");

command(program, "score <dataset>", "score any system's output", jsonOptions, verboseOption)
  .action(lazily(() => import("./commands/score.ts"), "score"))
  .requiredOption("--predictions <file>", "records, in the labels' JSONL format")
  .option("--schema <file>", "the JSON Schema that the records follow")
  .option("--tables <dir>", "the CSV files that were written from them")
  .addOption(splitOption());

command(
  program,
  "improve [datasets...]",
  "search for better prompts, and keep them if the gate agrees",
  engineOptions,
  jsonOptions,
  verboseOption,
)
  .action(lazily(() => import("./commands/improve.ts"), "improve"))
  .option("--pr", "open a pull request, and leave the working tree alone")
  .option("--switch-to <model>", "tune the prompt for this model, and hold it against the current one")
  .option("--dry-run", "write no prompt and open no pull request")
  .option("--allow-unproven", "take a gain that is within noise")
  .option("--max-calls <n>", "stop at this many calls to a model", wholeNumber(1))
  .option("--max-cost <amount>", "stop at this cost", positiveNumber)
  .option("--max-minutes <n>", "stop after this long", positiveNumber)
  .option("--repeats <n>", "average a noisy model over this many runs", wholeNumber(1))
  .option("--seed <n>", "seed the search", wholeNumber(0));

command(
  program,
  "settle <dataset>",
  "prove an unproven candidate by answering where the two prompts differ",
  engineOptions,
  jsonOptions,
)
  .action(lazily(() => import("./commands/settle.ts"), "settle"))
  .option("--from <path>", "unlabelled documents, in place of those that the service has stored", repeatable)
  .option("--answers <file>", "take lines of {id, value}")
  .option("--by <name>", "who answers")
  .option("--pr", "open a pull request, and leave the working tree alone")
  .option("--max-calls <n>", "stop at this many calls to a model", wholeNumber(1))
  .option("--max-cost <amount>", "stop at this cost", positiveNumber)
  .option("--max-minutes <n>", "stop after this long", positiveNumber)
  .option("--seed <n>", "seed the order of the documents", wholeNumber(0));

command(program, "compare <a> <b>", "compare two runs, or two prompt versions such as extract@3", jsonOptions).action(
  lazily(() => import("./commands/compare.ts"), "compare"),
);

command(
  program,
  "merge <runs...>",
  "join the shards of an evaluation into one run",
  checkOptions,
  jsonOptions,
  verboseOption,
).action(lazily(() => import("./commands/merge.ts"), "merge"));

const prompts = program.command("prompts").description("a prompt's versions and their scores");
command(prompts, "log [dataset] [prompt]", "list the versions", jsonOptions).action(
  lazily(() => import("./commands/prompts.ts"), "log"),
);
command(prompts, "diff <a> [b]", "show what changed between two versions, or since one").action(
  lazily(() => import("./commands/prompts.ts"), "diff"),
);
command(prompts, "restore <version>", "make an earlier version the next one").action(
  lazily(() => import("./commands/prompts.ts"), "restore"),
);

const history = program
  .command("history")
  .description("keep scores, prompt versions and the gate's ledger on a branch");
command(history, "pull", "bring in what the branch has").action(lazily(() => import("./commands/history.ts"), "pull"));
command(history, "push", "add what this machine has").action(lazily(() => import("./commands/history.ts"), "push"));

command(
  program,
  "comment",
  "in a workflow: compare a pull request's base and head, in a comment",
  engineOptions,
).action(lazily(() => import("./commands/comment.ts"), "comment"));

const review = program.command("review").description("the queue of documents that wait for a person");
command(review, "list", "list what waits", jsonOptions).action(lazily(() => import("./commands/review.ts"), "list"));
command(review, "show <id>", "show an item's values and problems", jsonOptions).action(
  lazily(() => import("./commands/review.ts"), "showItem"),
);
command(review, "resolve <id>", "approve, correct or reject an item, or an accepted record", jsonOptions)
  .action(lazily(() => import("./commands/review.ts"), "resolve"))
  .requiredOption("--by <name>", "who decides")
  .option("--set <field=value>", "correct a value, such as total=7.20 or items[2].amount=3", repeatable)
  .option("--group <name>", "the vendor or template of its label, in place of the suggested one")
  .option("--reject", "refuse the document")
  .option("--force", "take corrections that break a rule, because the document does");

const dataset = program.command("dataset").description("start a dataset");
command(dataset, "new <name>", "start a dataset, or add documents or fields to one, with draft labels", engineOptions)
  .action(lazily(() => import("./commands/dataset.ts"), "create"))
  .option("--from <dir>", "the documents; without it, those that the dataset has")
  .option("--fields <list>", "such as number:id,vendor,total:money,items.amount:money; without it, some are suggested")
  .option("--locale <tag>", "how they write dates and amounts, such as en-GB");

command(program, "replay <id>", "run a stored document again, and show what differs", engineOptions, jsonOptions)
  .action(lazily(() => import("./commands/replay.ts"), "replay"))
  .addOption(
    new Option("--from <node>", "the node to start at")
      .choices(["read", "classify", "infer_schema", "extract", "validate", "generate_csv"])
      .default("read"),
  )
  .option("--original", "use the prompts, fields and rules of the first time");

command(program, "audit <id>", "print all that is known of a document, as JSON").action(
  lazily(() => import("./commands/audit.ts"), "audit"),
);

command(program, "erase <id>", "erase a document's content from the store, for good")
  .action(lazily(() => import("./commands/erase.ts"), "erase"))
  .requiredOption("--by <name>", "who erases it");

command(program, "status", "show the production monitors; exit 1 if one is over its threshold", jsonOptions)
  .action(lazily(() => import("./commands/status.ts"), "status"))
  .option("--days <n>", "the period, which is held against the one before it (default: 7)", positiveNumber);

command(program, "serve", "serve the dashboard and the API", engineOptions)
  .action(lazily(() => import("./commands/serve.ts"), "serve"))
  .option("--port <n>", "0 takes a free one", wholeNumber(0), 4870)
  .option("--host <address>", "any other than loopback needs PAWL_TOKEN", "127.0.0.1");

command(program, "report", "write the dashboard as static files")
  .action(lazily(() => import("./commands/report.ts"), "report"))
  .requiredOption("--out <dir>", "where the files go")
  .option("--values", "include the latest runs' documents, with sensitive values masked");

command(program, "worker", "take extraction jobs from PostgreSQL", engineOptions).action(
  lazily(() => import("./commands/worker.ts"), "worker"),
);

command(program, "ask <question>", "answer a question from documents, with citations", engineOptions, jsonOptions)
  .action(lazily(() => import("./commands/ask.ts"), "ask"))
  .requiredOption("--in <path>", "a file, a folder or a dataset")
  .option("--kind <name>", "only documents of this dataset or format")
  .option("--thread <name>", "remember the conversation under this name");

command(program, "summarize <paths...>", "summarize documents, with citations", engineOptions, jsonOptions)
  .action(lazily(() => import("./commands/summarize.ts"), "summarize"))
  .option("--schema <file>", "a JSON Schema to fill, in place of prose");

const thread = program.command("thread").description("the conversations that ask remembers");
command(thread, "list", "list them", jsonOptions).action(lazily(() => import("./commands/thread.ts"), "list"));
command(thread, "delete <name>", "forget one").action(lazily(() => import("./commands/thread.ts"), "remove"));
