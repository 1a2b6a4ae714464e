// Turns an OpenAPI document into the rows that the page at /api/docs shows.

interface Schema {
  $ref?: string;
  type?: string | string[];
  items?: Schema;
  anyOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  description?: string;
}

interface Parameter {
  name: string;
  in: string;
  required?: boolean;
  description?: string;
  schema?: Schema;
}

interface Body {
  description?: string;
  content?: Record<string, { schema?: Schema }>;
}

interface Operation {
  tags?: string[];
  summary?: string;
  description?: string;
  parameters?: Parameter[];
  requestBody?: Body;
  responses?: Record<string, Body>;
}

const METHODS = ["get", "post", "put", "patch", "delete"] as const;

type PathItem = Partial<Record<(typeof METHODS)[number], Operation>> & { parameters?: Parameter[] };

export interface OpenApiDocument {
  info: { title: string; version: string };
  paths: Record<string, PathItem>;
  components: { schemas: Record<string, Schema> };
}

interface Row {
  name: string;
  type: string;
  /** The schema that the type names, to link to. */
  schema?: string;
  notes: string;
}

/** Keywords that the type or the description already expresses. */
const STRUCTURE = new Set([
  "$ref",
  "type",
  "items",
  "anyOf",
  "properties",
  "required",
  "description",
]);

function referenceIn(schema: Schema): string | undefined {
  const inner = [schema.items ?? [], schema.anyOf ?? [], Object.values(schema.properties ?? {})];
  return schema.$ref?.split("/").at(-1) ?? inner.flat().map(referenceIn).find(Boolean);
}

/** Much as TypeScript would write it. */
function typeOf(schema: Schema): string {
  const { $ref, anyOf, items, properties, type = "any" } = schema;
  if ($ref) return referenceIn(schema) ?? $ref;
  if (anyOf) return anyOf.map(typeOf).join(" | ");
  if (items) return items.anyOf ? `(${typeOf(items)})[]` : `${typeOf(items)}[]`;
  if (!properties) return [type].flat().join(" | ");
  const members = Object.entries(properties).map(([name, each]) => `${name}: ${typeOf(each)}`);
  return `{ ${members.join(", ")} }`;
}

function notesOn(schema: Schema): string[] {
  const rules = Object.entries(schema)
    .filter(([keyword]) => !STRUCTURE.has(keyword))
    .map(([keyword, value]) => `${keyword}: ${[value].flat().map(asText).join(", ")}`);
  return [schema.description ?? "", ...rules, ...(schema.anyOf ?? []).flatMap(notesOn)];
}

const asText = (value: unknown): string =>
  typeof value === "string" ? value : JSON.stringify(value);

function row(name: string, schema: Schema | undefined, ...notes: (string | undefined)[]): Row {
  return {
    name,
    type: schema ? typeOf(schema) : "",
    schema: schema && referenceIn(schema),
    notes: [...notes, ...notesOn(schema ?? {})].filter(Boolean).join(" · "),
  };
}

function bodyRows(name: string, { description, content }: Body): Row[] {
  if (!content) return [row(name, undefined, description)];
  return Object.entries(content).map(([type, { schema }]) => row(name, schema, description, type));
}

function tablesOf(operation: Operation, shared: Parameter[]): { heading: string; rows: Row[] }[] {
  const { parameters = [], requestBody, responses = {} } = operation;
  const given = [...shared, ...parameters].map(
    ({ name, schema, required, description, in: place }) =>
      row(name, schema, `in the ${place}`, required ? "required" : "", description),
  );
  const answers = Object.entries(responses).flatMap(([status, body]) => bodyRows(status, body));
  return [
    { heading: "Request", rows: [...given, ...(requestBody ? bodyRows("body", requestBody) : [])] },
    { heading: "Response", rows: answers },
  ].filter(({ rows }) => rows.length > 0);
}

/** The variables of the page's template. */
export function apiReference({ info, paths, components }: OpenApiDocument): object {
  const operations = Object.entries(paths).flatMap(([path, item]) =>
    METHODS.flatMap((method) => {
      const operation = item[method];
      if (!operation) return [];
      const { tags: [tag = "other"] = [], summary, description } = operation;
      const tables = tablesOf(operation, item.parameters ?? []);
      const canOpen = method === "get" && !path.includes("{");
      return [{ tag, method, path, summary, description, tables, canOpen }];
    }),
  );
  return {
    info,
    resources: [...new Set(operations.map(({ tag }) => tag))].map((name) => ({
      name,
      operations: operations.filter(({ tag }) => tag === name),
    })),
    schemas: Object.entries(components.schemas).map(([name, { properties = {}, required }]) => ({
      name,
      rows: Object.entries(properties).map(([property, schema]) =>
        row(property, schema, required?.includes(property) ? "required" : ""),
      ),
    })),
  };
}
