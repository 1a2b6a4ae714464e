import type { Schema } from "./json-schemas.js";

const integer = { type: "integer" };

export const HISTORY_ENTRY: Schema = {
  type: "object",
  properties: {
    at: { type: "string", format: "date-time" },
    by: { type: ["string", "null"] },
    event: { type: "string", enum: ["insert", "update"] },
    changes: {
      type: "object",
      additionalProperties: {
        type: "object",
        properties: { from: {}, to: {} },
        required: ["from", "to"],
      },
    },
  },
  required: ["at", "by", "event", "changes"],
};

export const HISTORY_PARAMETERS: Schema[] = ["max", "offset"].map((name) => ({
  name,
  in: "query",
  schema: { ...integer, minimum: 0 },
}));
