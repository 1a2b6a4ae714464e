import { valueType } from "../../../model/value-types/index.js";
import type { Entity } from "../../records/entity.js";
import { DEFAULT_PAGE_SIZE } from "../../records/query/finders.js";
import type { SiteController } from "../controllers.js";
import { findUrl } from "../links.js";
import {
  filterableMembers,
  filterParameter,
  isSortable,
  MAX_PAGE_SIZE,
  MAX_SEARCH_LENGTH,
  totalFilter,
} from "../list-query.js";
import { ENDS, isOrdered } from "../lists/bounds.js";
import { takesFlags, TOTAL_PARAMETER } from "../lists/counting.js";
import { currentSite } from "../site.js";
import { HISTORY_ENTRY, HISTORY_PARAMETERS } from "./history-schema.js";
import { IMPORT_OPERATION } from "./import-operation.js";
import { idSchema, recordSchema, type Schema } from "./json-schemas.js";
import { selectionPaths } from "./openapi-selection.js";

const text = { type: "string" };
const integer = { type: "integer" };

const PROBLEM = {
  type: "object",
  properties: {
    title: text,
    status: integer,
    detail: text,
    errors: {
      type: "array",
      items: {
        type: "object",
        properties: { field: text, code: text, message: text },
        required: ["field", "code", "message"],
      },
    },
  },
  required: ["title", "status"],
};

const PROBLEMS = {
  400: "The request cannot be read",
  404: "There is no such record",
  409: "The version is stale, or the record is still referenced",
  422: "The data breaks a constraint",
};

/** OpenAPI allows only ASCII in the name of a schema. */
function schemaName(entity: Entity, suffix = ""): string {
  return (
    entity.name.replace(/[^\w]/gu, (letter) => `-${letter.codePointAt(0)?.toString(16)}`) + suffix
  );
}

const schemaRef = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: Schema): Schema => ({ content: { "application/json": { schema } } });

function problems(...statuses: (keyof typeof PROBLEMS)[]): Schema {
  const content = { "application/problem+json": { schema: schemaRef("problem.details") } };
  return Object.fromEntries(
    statuses.map((status) => [status, { description: PROBLEMS[status], content }]),
  );
}

function listParameters(entity: Entity): Schema[] {
  const members = filterableMembers(entity);
  const sortable = ["id", ...members.map(({ path }) => path)].filter((path) =>
    isSortable(entity, path),
  );
  const schemas: Record<string, Schema> = {
    max: { ...integer, minimum: 1, maximum: MAX_PAGE_SIZE, default: DEFAULT_PAGE_SIZE },
    offset: { ...integer, minimum: 0, default: 0 },
    sort: { ...text, examples: [...new Set(sortable)] },
    order: { ...text, enum: ["asc", "desc"] },
    q: { ...text, maxLength: MAX_SEARCH_LENGTH },
  };
  for (const member of members) {
    const isScalar = member.kind === "value" && member.type !== "list";
    schemas[filterParameter(member)] = isScalar ? valueType(member).jsonSchema(member) : text;
    if (!isOrdered(member)) continue;
    const value = valueType(member).jsonSchema(member);
    const bound = member.type === "Date" ? { anyOf: [value, { ...text, format: "date" }] } : value;
    for (const end of ENDS) schemas[`${member.path}.${end}`] = bound;
  }
  return Object.entries(schemas).map(([name, schema]) => ({ name, in: "query", schema }));
}

/** A class's own `total` keeps its filter, which shares the parameter if the values cannot clash. */
function withTotalParameter(entity: Entity, parameters: Schema[]): Schema[] {
  const description = "With false nothing is counted, and the page has hasMore in place of total.";
  const schema = { type: "boolean", default: true };
  const member = totalFilter(entity);
  if (!member || takesFlags(member)) {
    const name = member ? TOTAL_PARAMETER : "total";
    return [...parameters, { name, in: "query", description, schema }];
  }
  return parameters.map((each) =>
    each.name === "total"
      ? {
          ...each,
          description: `${description} Any value but true and false is a filter.`,
          schema: { anyOf: [each.schema, { type: "boolean" }] },
        }
      : each,
  );
}

function pageOf(items: Schema): Schema & { properties: Schema; required: string[] } {
  return {
    type: "object",
    properties: {
      items: { type: "array", items },
      total: integer,
      max: integer,
      offset: integer,
    },
    required: ["items", "total", "max", "offset"],
  };
}

function listPageOf(items: Schema): Schema {
  const { properties, required } = pageOf(items);
  const hasMore = { type: "boolean", description: "Whether there is a next page" };
  return {
    type: "object",
    properties: { ...properties, hasMore },
    required: required.filter((name) => name !== "total"),
    oneOf: [{ required: ["total"] }, { required: ["hasMore"] }],
  };
}

function pathsOf({ name, actions }: SiteController, entity: Entity): [string, Schema][] {
  const record = schemaRef(schemaName(entity));
  const page = listPageOf(record);
  const operation = (
    action: string,
    summary: string,
    details: Schema,
    id = action,
  ): Schema | undefined =>
    actions.has(action)
      ? { operationId: `${name}.${id}`, tags: [name], summary, ...details }
      : undefined;
  const body = (suffix: string): Schema => ({
    required: true,
    ...json(schemaRef(schemaName(entity, suffix))),
  });
  const found = { 200: { description: "The record", ...json(record) } };
  const update = {
    requestBody: body(".update"),
    responses: { ...found, ...problems(400, 404, 409, 422) },
  };
  const created = {
    description: "The new record",
    headers: { Location: { schema: text } },
    ...json(record),
  };
  const pathOf = (id?: string): string =>
    findUrl({ controller: name, id, api: true })?.replace(/\/0$/, "/{id}") ?? "";
  const onList = {
    get: operation("index", `List ${entity.name} records`, {
      parameters: withTotalParameter(entity, listParameters(entity)),
      responses: { 200: { description: "One page", ...json(page) }, ...problems(400) },
    }),
    post: operation("save", `Create a ${entity.name} record`, {
      requestBody: body(".create"),
      responses: { 201: created, ...problems(400, 409, 422) },
    }),
  };
  const onRecord = {
    parameters: [{ name: "id", in: "path", required: true, schema: idSchema(entity) }],
    get: operation("show", "Read the record", { responses: { ...found, ...problems(404) } }),
    put: operation("update", "Change the properties that are sent", update),
    patch: operation("update", "Change the properties that are sent", update, "patch"),
    delete: operation("delete", "Delete the record and what it owns", {
      responses: { 204: { description: "Deleted" }, ...problems(404, 409) },
    }),
  };
  const onHistory = {
    parameters: onRecord.parameters,
    get: operation("history", "Read the record's changes, newest first", {
      parameters: HISTORY_PARAMETERS,
      responses: {
        200: { description: "One page", ...json(pageOf(HISTORY_ENTRY)) },
        ...problems(404),
      },
    }),
  };
  const historyUrl =
    entity.spec.isAuditable && findUrl({ controller: name, action: "history", id: "0", api: true });
  const paths: [string, Schema][] = [
    [pathOf(), onList],
    [pathOf("0"), onRecord],
    [
      findUrl({ controller: name, action: "import", api: true }) ?? "",
      { post: operation("import", "Create and update records from CSV", IMPORT_OPERATION) },
    ],
    [historyUrl ? historyUrl.replace(/\/0(?=\/|$)/, "/{id}") : "", onHistory],
  ];
  return paths.filter(
    ([path, { get, post, put, delete: remove }]) => path && (get ?? post ?? put ?? remove),
  );
}

export function openApiDocument(): Schema {
  const { controllers, settings } = currentSite();
  const served = [...controllers.values()].flatMap((each) =>
    each.entity ? [[each, each.entity] as const] : [],
  );
  const schemas = served.flatMap(([{ actions }, entity]) => [
    [schemaName(entity), recordSchema(entity, "response")],
    ...(actions.has("save") || actions.has("update")
      ? [
          [schemaName(entity, ".create"), recordSchema(entity, "create")],
          [schemaName(entity, ".update"), recordSchema(entity, "update")],
        ]
      : []),
  ]);
  return {
    openapi: "3.1.0",
    info: { title: settings.name, version: currentSite().build.version || "1" },
    paths: Object.fromEntries(
      served.flatMap(([controller, entity]) => [
        ...pathsOf(controller, entity),
        ...selectionPaths(controller, entity, listParameters(entity)),
      ]),
    ),
    components: { schemas: { ...Object.fromEntries(schemas), "problem.details": PROBLEM } },
  };
}
