import { devNull } from "node:os";
import fc from "fast-check";

fc.configureGlobal({ seed: 20261221 });

// A developer's own keys must never send a test's documents to a real service.
for (const name of Object.keys(process.env)) {
  if (/^(AWS_|OPENAI_|LANGSMITH_|LANGCHAIN_|GITHUB_|GH_|PAWL_|DATABASE_URL|(HTTPS?|NO)_PROXY$)/i.test(name))
    delete process.env[name];
}
Object.assign(process.env, {
  AWS_CONFIG_FILE: devNull,
  AWS_SHARED_CREDENTIALS_FILE: devNull,
  AWS_EC2_METADATA_DISABLED: "true",
});
