import type { Entity } from "../../records/entity.js";
import type { SiteController } from "../controllers.js";
import { findUrl } from "../links.js";
import { MAX_SELECTED, SELECTION_ACTION } from "../lists/selection.js";
import { idSchema, type Schema } from "./json-schemas.js";

const text = { type: "string" };
const integer = { type: "integer" };

const REFUSED = {
  allOf: [{ $ref: "#/components/schemas/problem.details" }],
  type: "object",
  properties: {
    refused: {
      type: "array",
      items: {
        type: "object",
        properties: { id: text, status: integer, message: text },
        required: ["id", "status", "message"],
      },
    },
  },
};

/** The path that runs an action on selected rows, if the controller has it. `parameters` are the list's. */
export function selectionPaths(
  { name, actions }: SiteController,
  entity: Entity,
  parameters: Schema[],
): [string, Schema][] {
  const path =
    actions.has(SELECTION_ACTION) &&
    findUrl({ controller: name, action: SELECTION_ACTION, api: true });
  if (!path) return [];
  const selection = {
    type: "object",
    properties: {
      action: { ...text, examples: ["delete"] },
      ids: { type: "array", items: idSchema(entity), maxItems: MAX_SELECTED },
      all: {
        type: ["boolean", "integer"],
        description: "Every record that the query matches. A number says how many are expected.",
      },
    },
    required: ["action"],
  };
  const done = { type: "object", properties: { count: integer }, required: ["count"] };
  const post = {
    operationId: `${name}.${SELECTION_ACTION}`,
    tags: [name],
    summary: `Run an action on several ${entity.name} records: on all of them, or on none`,
    parameters,
    requestBody: { required: true, content: { "application/json": { schema: selection } } },
    responses: {
      200: {
        description: "Done for every record",
        content: { "application/json": { schema: done } },
      },
      "4XX": {
        description: "Nothing was changed",
        content: { "application/problem+json": { schema: REFUSED } },
      },
    },
  };
  return [[path, { post }]];
}
