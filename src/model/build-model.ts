import { buildMembers } from "./build-members.js";
import { Settings, type ClassDeclaration } from "./declarations.js";
import type { Diagnostics, Location } from "./diagnostics.js";
import { checkInline } from "./inline.js";
import { applyKey } from "./keys.js";
import { checkRequiredCycles, linkAssociations } from "./link-associations.js";
import { inheritMapping, readMapping, sortKeys, type ClassMapping } from "./mapping.js";
import { classNamed, flatten, isCollection, isWritten, memberAt } from "./members.js";
import { byName, fitName, sqlName } from "./names.js";
import { checkReadOnly, rowNumberKey } from "./read-only.js";
import { assignScopes } from "./scopes.js";
import { assignStorage } from "./storage.js";
import { suggest } from "./suggest.js";
import type { DomainClass, Member, Model, SortKey } from "./types.js";
import { isText, valueType } from "./value-types/index.js";

const TIMESTAMPS = new Map([
  ["dateCreated", "created"],
  ["lastUpdated", "updated"],
] as const);

/** Turns what a reader found into a checked model. It is sound only if `problems` stays empty. */
export function buildModel(
  found: ClassDeclaration[],
  problems: Diagnostics,
  security?: Model["security"],
): Model {
  const declarations = withUniqueNames(found, problems);
  const targeted = new Set(
    found.flatMap(({ fields }) => fields.map(({ type }) => "target" in type && type.target)),
  );
  const mappings = new Map<string, ClassMapping>();
  const mappedBy = new Map<string, Settings>();
  const classes = [...declarations.values()].sort(byName).map((declaration) => {
    const ancestry = ancestryOf(declaration, declarations);
    const fields = ancestry.flatMap((each) => each.fields.map(({ name }) => name));
    const written = ancestry.map((each) => readMapping(each, fields, problems));
    // An abstract root only lends its members, unless it has to be found in one table.
    const rootIndex = ancestry.findIndex(
      (each, index) => !each.abstract || targeted.has(each.name) || written[index]?.table,
    );
    const mapping = inheritMapping(written);
    mappings.set(declaration.name, mapping);
    mappedBy.set(declaration.name, new Settings(ancestry.flatMap((each) => [...each.mappedBy])));
    const root = ancestry[rootIndex];
    const isJoined =
      root && inheritMapping(written.slice(0, rootIndex + 1)).tablePerHierarchy === false;
    checkSharedTable(written.slice(rootIndex + 1), root, isJoined, problems);
    const ownTable =
      isJoined && root !== declaration
        ? (mapping.table ?? fitName(sqlName(declaration.name)))
        : undefined;
    const table = root ? (written[rootIndex]?.table ?? fitName(sqlName(root.name))) : null;
    return buildClass(
      ancestry,
      mapping,
      { root: (root ?? declaration).name, table, isJoined, ownTable },
      problems,
    );
  });
  const model: Model = { classes, ...(security && { security }) };
  linkAssociations(model, mappedBy, problems);
  assignScopes(model, declarations, problems);
  if (checkRequiredCycles(model, problems)) assignStorage(model, mappings, problems);
  for (const owner of classes) {
    checkSorts(model, owner, mappings.get(owner.name), problems);
    checkReadOnly(model, owner, problems);
    checkInline(model, owner, problems);
  }
  return model;
}

function withUniqueNames(
  found: ClassDeclaration[],
  problems: Diagnostics,
): Map<string, ClassDeclaration> {
  const seen = new Map<string, ClassDeclaration>();
  for (const declaration of found) {
    // Names that differ only in case would share files on Windows and macOS.
    const first = seen.get(declaration.name.toLowerCase());
    if (first) {
      const message = `${first.location.file} already has a domain class named ${first.name}`;
      problems.add(declaration.location, message, "Class names are unique in an app: rename one.");
    } else seen.set(declaration.name.toLowerCase(), declaration);
  }
  return new Map(found.map((each) => [each.name, each]));
}

function ancestryOf(
  declaration: ClassDeclaration,
  declarations: Map<string, ClassDeclaration>,
): ClassDeclaration[] {
  const parent = declarations.get(declaration.extends ?? "");
  return parent ? [...ancestryOf(parent, declarations), declaration] : [declaration];
}

function checkSharedTable(
  subclasses: ClassMapping[],
  root: ClassDeclaration | undefined,
  isJoined: boolean | undefined,
  problems: Diagnostics,
): void {
  for (const mapping of root ? subclasses : []) {
    for (const key of ["table", "view", "id", "version"] as const) {
      if (mapping[key] === undefined || (key === "table" && isJoined)) continue;
      const message = `a subclass shares the ${key} of ${root?.name}`;
      problems.add(mapping.locations.get(key), message, `Map "${key}" in ${root?.name} instead.`);
    }
  }
}

function buildClass(
  ancestry: ClassDeclaration[],
  mapping: ClassMapping,
  storage: Pick<DomainClass, "root" | "table" | "isJoined" | "ownTable">,
  problems: Diagnostics,
): DomainClass {
  const {
    name,
    location,
    abstract,
    extends: parent,
    importedFrom,
  } = ancestry.at(-1) as ClassDeclaration;
  const { version = !mapping.view } = mapping;
  const hooks: DomainClass["hooks"] = {};
  for (const [hook, assigned] of ancestry.flatMap((each) => Object.entries(each.hooks))) {
    hooks[hook] = [...(hooks[hook] ?? []), ...assigned];
  }
  const owner: DomainClass = {
    name,
    location,
    extends: parent,
    abstract,
    importedFrom,
    ...storage,
    ...(mapping.view && { isView: true }),
    ...(!mapping.view && ancestry.some((each) => each.isAuditable) && { isAuditable: true }),
    ...(ancestry.flatMap((each) => each.isSearchable ?? []).at(-1) && { isSearchable: true }),
    key: { kind: "identity", members: [], columns: [{ column: "id", type: "bigint" }] },
    declaresId: false,
    versionColumn: version === true ? "version" : version || null,
    members: buildMembers(ancestry, problems),
    transients: ancestry.flatMap((each) => each.unstored),
    sort: sortKeys(mapping),
    hasToString: ancestry.some((each) => each.hasToString),
    hooks,
    vetoing: ancestry.flatMap(({ vetoing = [] }) => vetoing),
  };
  const getters = ancestry.flatMap((each) => Object.entries(each.getters ?? {}));
  if (getters.length > 0) owner.getters = Object.fromEntries(getters);
  for (const member of owner.members) applyMemberMapping(member, mapping, problems);
  applyKey(owner, mapping, problems);
  if (owner.isView && !mapping.id && !owner.declaresId) owner.key = rowNumberKey();
  return owner;
}

function applyMemberMapping(member: Member, mapping: ClassMapping, problems: Diagnostics): void {
  const mapped = mapping.members.get(member.name) ?? {};
  const allowed: string[] = {
    value: [
      "column",
      "index",
      "type",
      "sqlType",
      "formula",
      "insertable",
      "updateable",
      ...(member.kind === "value" && ["list", "Json"].includes(member.type)
        ? ["joinTable", "indexColumn"]
        : []),
    ],
    reference: ["column", "index"],
    collection: ["joinTable", "indexColumn", "sort", "order"],
    embedded: [],
    hasOne: [],
  }[member.kind];
  for (const key of Object.keys(mapped).filter((each) => !allowed.includes(each))) {
    const message = `the mapping "${key}" does not suit ${member.name}`;
    problems.add(mapping.locations.get(member.name), message);
  }
  if (member.kind === "collection") {
    if (member.positionColumn) member.positionColumn = mapped.indexColumn ?? member.positionColumn;
    if (mapped.sort) member.sort = sortKeys(mapped);
  }
  if (member.kind === "reference" && mapped.index === true) member.index = true;
  if (member.kind !== "value") return;
  member.column = [mapped.column].flat()[0] ?? member.column;
  member.index = mapped.index;
  if (mapped.type === "text" && isText(member)) member.type = "Text";
  if (mapped.sqlType) member.sqlType = mapped.sqlType;
  if (mapped.formula) member.formula = mapped.formula;
  if (mapped.insertable === false) member.insertable = false;
  if (mapped.updateable === false) member.updateable = false;
  // It has no value before it is saved, and afterwards whichever the database gives.
  if (!isWritten(member, false)) member.optional = true;
  const isStamped = mapping.autoTimestamp !== false && !mapping.view && isWritten(member, false);
  if (member.type === "Date" && isStamped) {
    member.automatic = TIMESTAMPS.get(member.name as "dateCreated");
  }
}

function checkSorts(
  model: Model,
  owner: DomainClass,
  mapping: ClassMapping | undefined,
  problems: Diagnostics,
): void {
  const check = (sorted: DomainClass, keys: SortKey[], location?: Location): void => {
    for (const { path } of keys) {
      const member = memberAt(sorted.members, path);
      if (path === "id" || member?.kind === "reference") continue;
      if (member?.kind === "value" && (isText(member) || valueType(member).sortable)) continue;
      const hint = suggest(path, ["id", ...flatten(sorted.members).map((each) => each.path)]);
      problems.add(location, `${sorted.name} cannot be sorted by "${path}"`, member ? "" : hint);
    }
  };
  check(owner, owner.sort, mapping?.locations.get("sort"));
  for (const { name, target, sort = [] } of owner.members.filter(isCollection)) {
    check(classNamed(model, target), sort, mapping?.locations.get(name));
  }
}
