# What is released, and so has to keep working. Add to this list when something new ships, and never take from it.

# $1 is an argument. A flag that ends in = takes a value.
commands:
  init: []
  check: [$1..., --json]
  read: [$1]
  extract: [$1..., --engine=, --model=, --concurrency=, --no-cache, --json, --out=, --as=, --locale=, --judge]
  eval:
    [
      $1...,
      --engine=,
      --model=,
      --concurrency=,
      --no-cache,
      --against=,
      --junit=,
      --json,
      --split=train,
      --split=dev,
      --split=test,
      --shard=,
      --schema=declared,
      --schema=inferred,
      --repeats=,
      --langsmith,
    ]
  score: [$1, --json, --predictions=, --schema=, --tables=, --split=train, --split=dev, --split=test]
  improve:
    [
      $1...,
      --engine=,
      --model=,
      --concurrency=,
      --no-cache,
      --json,
      --pr,
      --dry-run,
      --allow-unproven,
      --max-calls=,
      --max-cost=,
      --max-minutes=,
      --repeats=,
      --seed=,
    ]
  settle: [$1, --from=, --answers=, --by=, --pr, --json, --max-calls=, --max-cost=, --max-minutes=, --seed=]
  compare: [$1, $2, --json]
  merge: [$1..., --against=, --junit=, --json]
  prompts: []
  prompts log: [$1, $2, --json]
  prompts diff: [$1, $2]
  prompts restore: [$1]
  history: []
  history pull: []
  history push: []
  comment: [--engine=, --model=, --concurrency=, --no-cache]
  review: []
  review list: [--json]
  review show: [$1, --json]
  review resolve: [$1, --json, --by=, --set=, --reject, --force]
  dataset: []
  dataset new: [$1, --engine=, --model=, --concurrency=, --no-cache, --from=, --locale=]
  replay:
    [
      $1,
      --engine=,
      --model=,
      --concurrency=,
      --no-cache,
      --json,
      --from=read,
      --from=classify,
      --from=infer_schema,
      --from=extract,
      --from=validate,
      --from=generate_csv,
      --original,
    ]
  audit: [$1]
  erase: [$1, --by=]
  status: [--json, --days=]
  serve: [--engine=, --model=, --concurrency=, --no-cache, --port=, --host=]
  report: [--out=, --values]
  worker: [--engine=, --model=, --concurrency=, --no-cache]
  ask: [$1, --engine=, --model=, --concurrency=, --no-cache, --json, --in=, --kind=, --thread=]
  summarize: [$1..., --engine=, --model=, --concurrency=, --no-cache, --json, --schema=]
  thread: []
  thread list: [--json]
  thread delete: [$1]

exports:
  index.ts:
    [
      CustomEvaluator,
      EvaluatorInput,
      defineEngine,
      defineEvaluator,
      CustomEngine,
      EngineInput,
      Field,
      Fields,
      Values,
      evaluate,
      extract,
      improve,
    ]
  paths: [., ./package.json]
  bin: [pawl]

# What each command prints or writes for the workspace in fixtures/format-1.
json:
  audit:
    [
      format,
      sha256,
      erased,
      text,
      "events[].at",
      "events[].event",
      "events[].id",
      "events[].dataset",
      "events[].by",
      "events[].pawl",
      "events[].engine",
      "events[].model",
      "events[].prompts.extract.version",
      "events[].prompts.extract.hash",
      "events[].prompts.infer-schema.version",
      "events[].prompts.infer-schema.hash",
      "events[].prompts.plan-tables.version",
      "events[].prompts.plan-tables.hash",
      "events[].rules",
      "events[].status",
      "events[].failure",
      "events[].problems[]",
      "events[].reading.format",
      "events[].reading.pages",
      "events[].reading.ocrPages",
      "events[].reading.quality",
      "events[].milliseconds",
      "events[].filled.number",
      "events[].filled.total",
      "events[].usage.calls",
      "events[].usage.cachedCalls",
      "events[].usage.inputTokens",
      "events[].usage.outputTokens",
      "events[].usage.cost",
      "events[].usage.milliseconds",
      "events[].file",
      "events[].steps[].node",
      "events[].steps[].milliseconds",
      "events[].steps[].output.reading.format",
      "events[].steps[].output.reading.pages",
      "events[].steps[].output.reading.ocrPages",
      "events[].steps[].output.reading.quality",
      "events[].steps[].input.sha256",
      "events[].steps[].output.answers[].path[]",
      "events[].steps[].output.answers[].value",
      "events[].steps[].output.answers[].normalized_value",
      "events[].steps[].output.answers[].reason",
      "events[].steps[].output.answers[].confidence",
      "events[].steps[].output.answers[].source.page",
      "events[].steps[].output.answers[].source.quote",
      "events[].steps[].output.answers[].source.box[]",
      "events[].steps[].output.feedback",
      "events[].steps[].input.reading.format",
      "events[].steps[].input.reading.pages",
      "events[].steps[].input.reading.ocrPages",
      "events[].steps[].input.reading.quality",
      "events[].steps[].output.problems[].kind",
      "events[].steps[].output.problems[].message",
      "events[].steps[].output.problems[].fields[]",
      "events[].steps[].output.status",
      "events[].steps[].input.answers[].path[]",
      "events[].steps[].input.answers[].value",
      "events[].steps[].input.answers[].normalized_value",
      "events[].steps[].input.answers[].reason",
      "events[].steps[].input.answers[].confidence",
      "events[].steps[].input.answers[].source.page",
      "events[].steps[].input.answers[].source.quote",
      "events[].steps[].input.answers[].source.box[]",
      "events[].steps[].input.feedback",
      "events[].action",
      "events[].values.number",
      "events[].values.total",
      "events[].steps[].input.problems[].kind",
      "events[].steps[].input.problems[].message",
      "events[].steps[].input.problems[].fields[]",
      "events[].steps[].input.status",
      "events[].steps[].output.tables.overview",
      setups.0bb93173a8fa060d.pawl,
      setups.0bb93173a8fa060d.engine,
      setups.0bb93173a8fa060d.model,
      setups.0bb93173a8fa060d.target.dataset,
      setups.0bb93173a8fa060d.target.locale,
      setups.0bb93173a8fa060d.target.fields.number.required,
      setups.0bb93173a8fa060d.target.fields.number.type,
      setups.0bb93173a8fa060d.target.fields.total.critical,
      setups.0bb93173a8fa060d.target.fields.total.type,
      "setups.0bb93173a8fa060d.target.rules[].field",
      "setups.0bb93173a8fa060d.target.rules[].max",
      setups.0bb93173a8fa060d.folder,
      "setups.0bb93173a8fa060d.plan.tables[].name",
      "setups.0bb93173a8fa060d.plan.tables[].list",
      "setups.0bb93173a8fa060d.plan.tables[].columns[].header",
      "setups.0bb93173a8fa060d.plan.tables[].columns[].field",
      setups.0bb93173a8fa060d.prompts.extract.version,
      setups.0bb93173a8fa060d.prompts.extract.hash,
      setups.0bb93173a8fa060d.prompts.extract.change,
      setups.0bb93173a8fa060d.prompts.extract.text,
      setups.0bb93173a8fa060d.prompts.infer-schema.version,
      setups.0bb93173a8fa060d.prompts.infer-schema.hash,
      setups.0bb93173a8fa060d.prompts.infer-schema.change,
      setups.0bb93173a8fa060d.prompts.infer-schema.text,
      setups.0bb93173a8fa060d.prompts.plan-tables.version,
      setups.0bb93173a8fa060d.prompts.plan-tables.hash,
      setups.0bb93173a8fa060d.prompts.plan-tables.change,
      setups.0bb93173a8fa060d.prompts.plan-tables.text,
    ]
  check:
    [
      dataset,
      splits.train.documents,
      splits.train.groups,
      splits.dev.documents,
      splits.dev.groups,
      splits.test.documents,
      splits.test.groups,
      errors,
      "warnings[]",
    ]
  eval:
    [
      run,
      dataset,
      engine,
      model,
      split,
      documents,
      failed,
      scores.schema,
      scores.extraction,
      scores.csv,
      "intervals.schema[]",
      "intervals.extraction[]",
      "intervals.csv[]",
      cells.correct,
      cells.wrong,
      cells.missed,
      cells.invented,
      fields.number.precision,
      fields.number.recall,
      fields.number.f1,
      fields.total.precision,
      fields.total.recall,
      fields.total.f1,
      documentsRight,
      reviewRate,
      acceptedErrorRate,
      calibration.auroc,
      calibration.error,
      "calibration.bands[].from",
      "calibration.bands[].cells",
      "calibration.bands[].confidence",
      "calibration.bands[].accuracy",
      mistakes,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
      against.run,
      "against.differences.prompts[]",
      against.differences.model,
      against.differences.labels,
      against.leftOutFields,
      against.regressions,
    ]
  score:
    [
      run,
      dataset,
      engine,
      model,
      split,
      documents,
      failed,
      scores.schema,
      scores.extraction,
      scores.csv,
      intervals.schema,
      "intervals.extraction[]",
      intervals.csv,
      cells.correct,
      cells.wrong,
      cells.missed,
      cells.invented,
      fields.number.precision,
      fields.number.recall,
      fields.number.f1,
      fields.total.precision,
      fields.total.recall,
      fields.total.f1,
      documentsRight,
      reviewRate,
      acceptedErrorRate,
      calibration,
      mistakes,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
    ]
  merge:
    [
      run,
      dataset,
      engine,
      model,
      split,
      documents,
      failed,
      scores.schema,
      scores.extraction,
      scores.csv,
      "intervals.schema[]",
      "intervals.extraction[]",
      "intervals.csv[]",
      cells.correct,
      cells.wrong,
      cells.missed,
      cells.invented,
      fields.number.precision,
      fields.number.recall,
      fields.number.f1,
      fields.total.precision,
      fields.total.recall,
      fields.total.f1,
      documentsRight,
      reviewRate,
      acceptedErrorRate,
      calibration.auroc,
      calibration.error,
      "calibration.bands[].from",
      "calibration.bands[].cells",
      "calibration.bands[].confidence",
      "calibration.bands[].accuracy",
      mistakes.wrong,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
    ]
  improve:
    [
      dataset,
      verdict,
      reason,
      score,
      before,
      after,
      p,
      candidate,
      changed,
      pullRequest,
      note,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
    ]
  compare:
    [
      before,
      after,
      "differences.prompts[]",
      differences.model,
      differences.labels,
      leftOutFields,
      documents,
      groups,
      leftOut,
      scores.extraction.before,
      scores.extraction.after,
      "scores.extraction.interval[]",
      scores.extraction.pGain,
      scores.extraction.pLoss,
      scores.schema.before,
      scores.schema.after,
      scores.schema.interval,
      scores.schema.pGain,
      scores.schema.pLoss,
      scores.csv.before,
      scores.csv.after,
      scores.csv.interval,
      scores.csv.pGain,
      scores.csv.pLoss,
      fields.number.before,
      fields.number.after,
      "fields.number.interval[]",
      fields.number.pGain,
      fields.number.pLoss,
      fields.total.before,
      fields.total.after,
      "fields.total.interval[]",
      fields.total.pGain,
      fields.total.pLoss,
      "better[].file",
      "better[].before",
      "better[].after",
      "better[].fields[]",
      worse,
    ]
  prompts log: [dataset, prompt, version, hash, state, change, scored.run, scored.split, scored.engine, scored.score]
  extract:
    [
      out,
      engine,
      documents,
      accepted,
      review,
      failed,
      quality.csv,
      quality.csvFindings,
      quality.duplicateFields,
      quality.deadFields,
      quality.values,
      quality.notInSource,
      quality.modelJudgement,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
    ]
  replay:
    [
      id,
      file,
      from,
      before.dataset,
      before.engine,
      before.status,
      "before.problems[]",
      after.dataset,
      after.engine,
      after.status,
      "after.problems[]",
      differences,
    ]
  review list: [id, kind, file, dataset, "problems[]"]
  review show: [id, kind, file, dataset, "problems[]", resolved, values.number, values.total]
  review resolve: [id, file, action, labels, "folders[]"]
  status:
    [
      dataset,
      documents,
      failureRate,
      failures,
      reviewRate,
      ocrFailures,
      p95Seconds,
      emptyRates.number,
      emptyRates.total,
      drift,
      alerts,
    ]
  ask:
    [
      status,
      question,
      kind,
      answer,
      "citations[].file",
      "citations[].page",
      "citations[].quote",
      reason,
      review,
      by,
      engine,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
    ]
  summarize:
    [
      summary,
      "points[].field",
      "points[].text",
      "points[].citations[].file",
      "points[].citations[].page",
      "points[].citations[].quote",
      values,
      unsupported,
      unread,
      engine,
      usage.calls,
      usage.cachedCalls,
      usage.inputTokens,
      usage.outputTokens,
      usage.cost,
      usage.milliseconds,
    ]
  thread list: [thread, facts, files, updatedAt]
  records.jsonl: [file, id, dataset, status, problems, error, values.number, values.total]
  quality.json: [format, csv, csvFindings, duplicateFields, deadFields, values, notInSource, modelJudgement]

routes:
  GET /health: [status]
  POST /api/extractions: [takes files, takes dataset, id]
  GET /api/extractions/{id}:
    [
      takes id,
      id,
      status,
      error,
      progress.done,
      progress.total,
      "records[].file",
      "records[].id",
      "records[].dataset",
      "records[].status",
      "records[].problems",
      "records[].error",
      "records[].values.number",
      "records[].values.total",
      "tables[]",
    ]
  GET /api/extractions/{id}/tables/{name}: [takes id, takes name]
  POST /api/messages:
    [
      takes message,
      takes files,
      takes thread,
      takes dataset,
      intent,
      text,
      content.status,
      content.question,
      content.kind,
      content.answer,
      "content.citations[].file",
      "content.citations[].page",
      "content.citations[].quote",
      content.reason,
      content.review,
      content.by,
      content.engine,
      content.usage.calls,
      content.usage.cachedCalls,
      content.usage.inputTokens,
      content.usage.outputTokens,
      content.usage.cost,
      content.usage.milliseconds,
    ]
  GET /api/reviews: ["items[].id", "items[].kind", "items[].file", "items[].dataset", "items[].problems[]"]
  GET /api/reviews/{id}: [takes id, id, kind, file, dataset, "problems[]", resolved, values.number, values.total]
  POST /api/reviews/{id}: [takes id, takes by, takes values, takes reject, takes force, id, action, warnings]
  GET /api/status:
    [
      takes days,
      "monitors[].dataset",
      "monitors[].documents",
      "monitors[].failureRate",
      "monitors[].failures",
      "monitors[].reviewRate",
      "monitors[].ocrFailures",
      "monitors[].p95Seconds",
      "monitors[].emptyRates.number",
      "monitors[].emptyRates.total",
      "monitors[].drift",
      "monitors[].alerts",
    ]
  GET /metrics:
    [
      pawl_documents_total,
      pawl_reviews_waiting,
      pawl_jobs,
      pawl_failures,
      pawl_empty_ratio,
      pawl_failure_ratio,
      pawl_review_ratio,
      pawl_ocr_failures,
      pawl_latency_p95_seconds,
      pawl_alerts,
    ]
