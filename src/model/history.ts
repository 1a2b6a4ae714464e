import { isInline } from "./inline.js";
import { flatten } from "./members.js";
import { indexName, type Column, type Table } from "./schema.js";
import { storedIn } from "./storage.js";
import type { DomainClass, Member, Model } from "./types.js";

export const HISTORY_TABLE = "sangreal_history";

const COLUMNS: Omit<Column, "source">[] = [
  { name: "id", type: "bigint", autoIncrement: true },
  { name: "format", type: "integer" },
  { name: "entry", type: "varchar", length: 36 },
  { name: "changed_at", type: "instant" },
  { name: "changed_by", type: "text", nullable: true },
  { name: "event", type: "varchar", length: 16 },
  { name: "class_name", type: "varchar", length: 255 },
  { name: "record_id", type: "text" },
  { name: "property", type: "text", nullable: true },
  { name: "member_id", type: "text", nullable: true },
  { name: "member_property", type: "text", nullable: true },
  { name: "old_value", type: "text", nullable: true },
  { name: "new_value", type: "text", nullable: true },
];

/** How the history names a member, such as `Race.home.city`: as a migration does. */
export function historyKey(model: Model, owner: DomainClass, member: Member): string {
  const top = owner.members.find(({ name }) => member.path.startsWith(`${name}.`)) ?? member;
  return `${storedIn(model, owner, top).name}.${member.path}`;
}

/** The table of changes, with a row for each changed property. None unless a class is auditable. */
export function historyTables(model: Model): Table[] {
  const audited = model.classes.filter(({ isAuditable, table }) => isAuditable && table);
  if (audited.length === 0) return [];
  const keysOf = (owner: DomainClass): string[] =>
    flatten(owner.members).map((member) => historyKey(model, owner, member));
  const inline = audited.flatMap(({ members }) => members.filter(isInline));
  const rows = model.classes.filter(({ name }) => inline.some(({ target }) => target === name));
  const indexed = ["class_name", "record_id"];
  const table: Table = {
    name: HISTORY_TABLE,
    sources: ["(history)"],
    columns: COLUMNS.map((column) => ({ ...column, source: `(history).${column.name}` })),
    primaryKey: ["id"],
    foreignKeys: [],
    indexes: [{ name: indexName(HISTORY_TABLE, indexed, false), columns: indexed, unique: false }],
    recorded: {
      class_name: [...new Set(audited.map(({ root }) => root))],
      property: [...new Set(audited.flatMap(keysOf))],
      member_property: [...new Set(rows.flatMap(keysOf))],
    },
  };
  return [table];
}
