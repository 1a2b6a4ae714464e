import { HOOKS } from "../../model/declarations.js";
import type { Drafts } from "../../model/drafts/draft.js";
import { excerptOf } from "../groovy/declarations.js";
import { Linker } from "./associations.js";
import { readAuditable } from "./auditable.js";
import { ancestorsOf, Classes, type Imported } from "./classes.js";
import { ConstraintReader } from "./constraints.js";
import { FieldReader, origins } from "./fields.js";
import { MappingReader } from "./mapping/index.js";
import type { Project } from "./project.js";
import { readSearchable } from "./searchable.js";
import { hideSecrets } from "./secrets.js";

const READ_STATICS =
  /^(auditable|searchable|constraints|mapping|mappedBy|hasMany|hasOne|belongsTo|embedded|transients|mapWith|serialVersionUID|[A-Z][A-Z\d_]*)$/;
const NOT_NEEDED = /^(toString|equals|hashCode)$/;

/** Behaviour is never translated, so each class says what it has lost. */
function noteWhatIsLeft({ type, draft, unstored }: Imported): void {
  const closures = type.fields.filter(
    ({ initial, modifiers }) => initial?.kind === "closure" && !modifiers.includes("static"),
  );
  const methods = [...type.methods, ...closures].filter(({ name }) => !NOT_NEEDED.test(name));
  const isHook = ({ name }: { name: string }): boolean => [...HOOKS, "onLoad"].includes(name);
  const reported = ({ name }: { name: string }): boolean =>
    draft.notes.some(({ message }) => message.startsWith(`${name} is left out`));
  for (const { name, location, lastLine } of methods.filter(isHook)) {
    const source = excerptOf(type, location.line, lastLine);
    draft.notes.push({ location, message: `the hook ${name} is not translated`, source });
  }
  const groups = {
    "methods left out": methods.filter((method) => !isHook(method)),
    "static members left out": type.fields.filter(
      ({ name, modifiers }) => modifiers.includes("static") && !READ_STATICS.test(name),
    ),
    "unstored fields left out": type.fields.filter(
      (field) => unstored.has(field.name) && !reported(field),
    ),
  };
  for (const [what, members] of Object.entries(groups)) {
    const names = members
      .map(({ name, location }, index) => (index === 0 ? name : `${name} (line ${location.line})`))
      .join(", ");
    if (members[0])
      draft.notes.push({
        location: members[0].location,
        message: `${what}: ${names}`,
      });
  }
}

/** A lender has no table, so each class that borrows from it gets collections of its own. */
function handDownCollections(all: Imported[]): void {
  for (const lender of all
    .filter(({ isLender }) => isLender)
    .sort((a, b) => ancestorsOf(a).length - ancestorsOf(b).length)) {
    for (const [name, field] of lender.fields) {
      const isMany =
        field.type.kind === "value"
          ? ["list", "Json"].includes(field.type.type)
          : /Many|HasOne/.test(field.type.kind);
      if (!isMany) continue;
      lender.fields.delete(name);
      lender.unstored.add(name);
      lender.draft.fields = lender.draft.fields.filter((each) => each !== field);
      for (const heir of all.filter(({ parent }) => parent === lender)) {
        const copy = { ...field, mapping: {} };
        origins.set(copy, { ...origins.get(field), groovyName: name });
        heir.fields.set(name, copy);
        heir.draft.fields.push(copy);
      }
    }
  }
}

export function readGrails(project: Project): Drafts {
  const classes = new Classes(project);
  const parentsFirst = (): Imported[] =>
    [...classes.imported.values()].sort((a, b) => ancestorsOf(a).length - ancestorsOf(b).length);
  for (const each of parentsFirst()) new FieldReader(classes, each).read();
  // Reading those has found the classes that they embed.
  for (const each of parentsFirst().filter(({ draft }) => draft.isPlain))
    new FieldReader(classes, each).read();

  const all = parentsFirst();
  handDownCollections(all);
  const constraints = all.map((each) => new ConstraintReader(classes, each));
  for (const reader of constraints) reader.readOptionals();
  new Linker(classes).link();
  for (const each of all) new MappingReader(classes, each).read();
  for (const reader of constraints) {
    reader.readRules();
    reader.readLabel();
  }
  for (const each of all) readAuditable(classes, each);
  for (const each of all) readSearchable(classes, each);
  const drafts = [...classes.imported.values()].map(({ draft }) => draft);
  for (const draft of drafts) hideSecrets(draft, drafts);
  all.forEach(noteWhatIsLeft);
  return {
    classes: drafts,
    enums: [...classes.enums.values()],
    notes: [
      ...project.notes,
      ...classes.unused.map(({ name, location }) => ({
        location,
        message: `${name} is left out: it has no file of its own, so no table`,
      })),
    ],
  };
}
