// Writes packages/client/src/generated/ from the portal's OpenAPI document. With --check it only compares.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { openApiDocument } from "@coursegit/portal/api";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const FOLDER = "packages/client/src/generated";
const HEADER = "// Generated from the OpenAPI document by `npm run format`. Do not edit.\n\n";

// openapi-typescript needs TypeScript 5, so both are installed in packages/client, apart from the project's compiler.
const requireInClient = createRequire(new URL("../packages/client/package.json", import.meta.url));
const { default: openapiTypescript, astToString } = requireInClient("openapi-typescript");

/** The little that the CLI needs to make an option of a field. */
function describeField({ type, format, items, description, enum: choices }) {
  const types = [type].flat();
  return {
    type: format === "date-time" ? "time" : items?.type === "string" ? "strings" : (types[0] ?? "object"),
    nullable: types.includes("null"),
    choices: choices?.filter((choice) => choice !== null),
    description,
  };
}

function taskFields({ paths }) {
  const { schema } = paths["/courses/{course}/tasks/{task}"].put.requestBody.content["application/json"];
  const lines = Object.entries(schema.properties).map(
    ([name, field]) => `  ${name}: ${JSON.stringify(describeField(field))},\n`,
  );
  return `/** The fields of the body that creates or changes a task. */\nexport const TASK_FIELDS = {\n${lines.join("")}} as const;\n`;
}

const document = JSON.parse(JSON.stringify(openApiDocument()));
const files = {
  // Without this option, a request would have to give every field that has a default.
  "schema.ts": astToString(await openapiTypescript(structuredClone(document), { defaultNonNullable: false })),
  "task-fields.ts": taskFields(document),
};

for (const [name, code] of Object.entries(files)) {
  const [file, text] = [`${FOLDER}/${name}`, HEADER + code];
  if (existsSync(file) && readFileSync(file, "utf8") === text) continue;
  if (process.argv.includes("--check")) {
    console.error(`${file} does not match the API's routes. Run npm run format, and commit the result.`);
    process.exitCode = 1;
  } else {
    mkdirSync(FOLDER, { recursive: true });
    writeFileSync(file, text);
  }
}
