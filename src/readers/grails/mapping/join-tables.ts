import { allFields, isToMany, isToOne, type FieldDraft } from "../../../model/drafts/draft.js";
import { sqlName } from "../../../model/names.js";
import { ownersOf } from "../associations.js";
import type { Classes, Imported } from "../classes.js";
import { origins } from "../fields.js";
import { mappedValue, tableOf } from "./values.js";

type JoinTable = { name?: unknown; key?: unknown; column?: unknown };

/** Spells out the table that GORM gives a collection, a list or a map. */
export function nameJoinTable(classes: Classes, owner: Imported, field: FieldDraft): void {
  const { type, mapping } = field;
  const { groovyName = "", javaType = "", isOrdered } = origins.get(field) ?? {};
  const [own, property] = [sqlName(owner.type.name), sqlName(groovyName)];
  const { name, key, column } = (mapping.joinTable ?? {}) as JoinTable;
  const use = (table: JoinTable): unknown =>
    (mapping.joinTable = {
      name: name ?? table.name,
      key: key ?? table.key,
      column: column ?? table.column,
    });
  if (owner.isLender) return;
  if (type.kind === "value") {
    const item = sqlName(javaType.replace(/.*\./, ""));
    const table = `${tableOf(classes, owner)}_${property}`;
    if (type.type === "list")
      use({ name: table, key: `${own}_id`, column: type.choices ? item : `${property}_${item}` });
    if (type.type === "Json") use({ name: table, key: property, column: `${property}_elt` });
    if (type.type === "list" && isOrdered) mapping.indexColumn ??= `${property}_idx`;
    return;
  }
  const target = classes.of(type.target);
  const end = allFields(type.target).find((each) => each.name === field.mappedBy);
  if (!isToMany(field) || (end && isToOne(end))) return void delete mapping.joinTable;
  const other = sqlName(target.type.name);
  if (!end)
    return void use({
      name: `${tableOf(classes, owner)}_${tableOf(classes, target)}`,
      key: `${own}_${property}_id`,
      column: `${other}_id`,
    });
  // The side without belongsTo names the table, and either may override its own key.
  const isOwned =
    ownersOf(owner).includes(type.target) ||
    (!ownersOf(target).includes(owner.draft) && owner.type.name > target.type.name);
  const theirs = classes
    .block(target.type, "mapping")
    .findLast((call) => call.name === origins.get(end)?.groovyName);
  const written = mappedValue(classes, target, theirs?.named.get("joinTable"));
  const theirTable = (
    typeof written === "string" ? { name: written } : (written ?? {})
  ) as JoinTable;
  if (isOwned && target !== owner) return void delete mapping.joinTable;
  const theirKey = theirTable.key ?? mappedValue(classes, target, theirs?.named.get("column"));
  if (target !== owner || field.name < end.name)
    use({
      name: theirTable.name ?? `${tableOf(classes, owner)}_${property}`,
      key: theirTable.column ?? `${own}_id`,
      column: theirKey ?? (target === owner ? `${property}_id` : `${other}_id`),
    });
  else delete mapping.joinTable;
}
