const OPENAI_CEILINGS = { properties: 5000, levels: 10, enumValues: 1000, characters: 120_000 };
const AZURE_CEILINGS = { properties: 100, levels: 5, enumValues: 500, characters: 15_000 };
const REFUSED_KEYWORDS = [
  ...["allOf", "not", "if", "then", "else", "dependentRequired", "dependentSchemas"],
  ...["uniqueItems", "propertyNames", "patternProperties", "prefixItems"],
];
const REFUSED_BY_AZURE = ["pattern", "format", "minimum", "maximum", "minItems", "maxItems"];

/** How a schema breaks the rules of strict structured output, or undefined. */
function schemaFault(root, provider = "openai") {
  const azure = provider === "azure";
  const size = { properties: 0, levels: 0, enumValues: 0, characters: 0 };
  const faults = root.type === "object" && !root.anyOf ? [] : ["the root must be an object"];
  const visit = (schema, level) => {
    for (const keyword of [...REFUSED_KEYWORDS, ...(azure ? REFUSED_BY_AZURE : [])]) {
      if (keyword in schema) faults.push(`'${keyword}' is not permitted`);
    }
    const values = schema.enum ?? ("const" in schema ? [schema.const] : []);
    size.enumValues += values.length;
    size.characters += values.join("").length;
    if (values.length > 250 && values.join("").length > 15_000) faults.push("an enum is too long");
    if (schema.enum?.length === 0) faults.push("an enum is empty");
    if ([schema.type].flat().includes("object")) {
      const names = Object.keys(schema.properties ?? {});
      if (schema.additionalProperties !== false) faults.push("'additionalProperties' must be false");
      if (names.some((name) => !schema.required?.includes(name))) faults.push("every property must be required");
      size.properties += names.length;
      size.characters += names.join("").length;
      size.levels = Math.max(size.levels, level);
      for (const inner of Object.values(schema.properties ?? {})) visit(inner, level + 1);
    }
    for (const inner of [schema.items ?? [], schema.anyOf ?? [], Object.values(schema.$defs ?? {})].flat()) {
      visit(inner, level);
    }
  };
  visit(root, 1);
  for (const [measure, ceiling] of Object.entries(azure ? AZURE_CEILINGS : OPENAI_CEILINGS)) {
    if (size[measure] > ceiling) faults.push(`${size[measure]} ${measure} exceed the limit of ${ceiling}`);
  }
  return faults[0];
}

/** The status and error with which the provider would refuse a request, or undefined. */
export function brokenRule({ url, headers, body }, { provider, key, schemas }) {
  const invalid = (message, param, code = null) => [400, { message, type: "invalid_request_error", param, code }];
  const sentKey = provider === "azure" ? headers["api-key"] : headers.authorization?.replace("Bearer ", "");
  const format = body.response_format;
  const parts = body.messages.flatMap(({ content }) => (Array.isArray(content) ? content : []));

  if (!url.pathname.endsWith("/chat/completions")) return [404, { message: "Unknown route" }];
  if (provider !== "ollama" && provider !== "vllm" && sentKey !== key) {
    return [401, { message: `Incorrect API key provided: ${sentKey}.`, code: "invalid_api_key" }];
  }
  if (url.pathname.includes("/deployments/") && !url.searchParams.has("api-version")) {
    return [404, { message: "Resource not found", code: "404" }];
  }
  if (/^(o\d|gpt-5)/.test(body.model)) {
    if ((body.temperature ?? 1) !== 1) {
      return invalid("Unsupported value: 'temperature' supports only the default.", "temperature", "unsupported_value");
    }
    if (provider === "openai" && "max_tokens" in body) return invalid("Use 'max_completion_tokens'.", "max_tokens");
  }
  if (provider === "ollama" && parts.some(({ type }) => type === "file")) return invalid("invalid message format");
  if (parts.some((part) => part.image_url && !/^data:image\/(png|jpeg|webp|gif);base64,/.test(part.image_url.url))) {
    return invalid("Unsupported image.", "messages", "invalid_image_format");
  }
  if (format?.type === "json_object" && !/json/i.test(JSON.stringify(body.messages))) {
    return invalid("'messages' must contain the word 'json' in some form.", "messages");
  }
  if (format?.type !== "json_schema") return undefined;
  if (!schemas) return invalid("'response_format' of type 'json_schema' is not supported.", "response_format");
  const { name, schema } = format.json_schema;
  const fault = /^[\w-]{1,64}$/.test(name) ? schemaFault(schema, provider) : "its name is not allowed";
  return fault && invalid(`Invalid schema for response_format '${name}': ${fault}.`, "response_format");
}
