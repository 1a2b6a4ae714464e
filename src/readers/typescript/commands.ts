import { buildMembers } from "../../model/build-members.js";
import { Diagnostics } from "../../model/diagnostics.js";
import { classNamed, flatten } from "../../model/members.js";
import type { DomainClass, Member, Model } from "../../model/types.js";
import { ancestryOf, classesExtending, ClassFinder } from "./class-finder.js";
import { ClassReader } from "./read-class.js";
import { Sources } from "./sources.js";

function prepareMember(member: Member, model: Model, problems: Diagnostics): void {
  const { name, location } = member;
  if (member.kind === "collection" || member.kind === "hasOne") {
    problems.add(
      location,
      `a command is not stored, so it cannot have the other end ${name}`,
      "Use string[] for a list of ids.",
    );
  } else if (member.constraints.unique) {
    problems.add(
      location,
      `a command is not stored, so ${name} cannot be unique`,
      "Ask the domain class in a validator.",
    );
  } else if (member.kind === "reference") {
    member.columns = classNamed(model, member.target).key.columns.map(
      ({ column }) => `${name}_${column}`,
    );
  }
}

/** The form objects under `app/commands`, as classes with no table. */
export function readCommands(root: string, model: Model): DomainClass[] {
  const sources = new Sources(root, new Diagnostics());
  const { problems } = sources;
  const reader = new ClassReader(new ClassFinder(sources, []));
  const commands = classesExtending(sources, "app/commands", "Command").map(
    (found): DomainClass => {
      const ancestry = ancestryOf(sources, found).map((each) => reader.domainClass(each));
      const { name, location } = ancestry.at(-1) as (typeof ancestry)[number];
      if (model.classes.some((each) => each.name === name))
        problems.add(location, `${name} is also a domain class`, "Rename one.");
      const members = buildMembers(ancestry, problems);
      for (const member of flatten(members)) prepareMember(member, model, problems);
      return {
        name,
        location,
        isCommand: true,
        extends: null,
        abstract: false,
        table: null,
        root: name,
        key: { kind: "assigned", members: [], columns: [] },
        declaresId: false,
        versionColumn: null,
        members,
        transients: ancestry.flatMap(({ unstored }) => unstored),
        sort: [],
        hasToString: false,
        hooks: {},
      };
    },
  );
  problems.throwIfAny();
  return commands;
}
