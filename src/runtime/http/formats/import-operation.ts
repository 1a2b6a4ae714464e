import { CHOICES } from "../importing/report.js";
import type { Schema } from "./json-schemas.js";

const text = { type: "string" };
const integer = { type: "integer" };
const listOf = (items: Schema): Schema => ({ type: "array", items });
const objectOf = (properties: Schema, required = Object.keys(properties)): Schema => ({
  type: "object",
  properties,
  required,
});

const ERRORS = listOf(
  objectOf({ line: integer, column: integer, field: text, code: text, message: text }, [
    "line",
    "field",
    "code",
    "message",
  ]),
);

const REPORT = objectOf({
  saved: { type: "boolean" },
  created: integer,
  updated: integer,
  unchanged: integer,
  errors: ERRORS,
  notes: listOf(text),
  preview: objectOf({
    columns: listOf(text),
    rows: listOf(objectOf({ line: integer, outcome: text, values: listOf(text) })),
  }),
});

const PARAMETERS = {
  dryRun: { type: "boolean", default: false },
  encoding: { ...text, examples: ["windows-1250"] },
  ...Object.fromEntries(
    Object.entries(CHOICES).map(([name, choices]) => [name, { ...text, enum: choices }]),
  ),
};

/** The `import` action in OpenAPI. */
export const IMPORT_OPERATION: Schema = {
  parameters: Object.entries(PARAMETERS).map(([name, schema]) => ({ name, in: "query", schema })),
  requestBody: { required: true, content: { "text/csv": { schema: text } } },
  responses: {
    200: {
      description: "What was saved, or would be",
      content: { "application/json": { schema: REPORT } },
    },
    422: {
      description: "The file has errors, and nothing was saved",
      content: {
        "application/problem+json": {
          schema: objectOf({ title: text, status: integer, detail: text, errors: ERRORS }),
        },
      },
    },
  },
};
