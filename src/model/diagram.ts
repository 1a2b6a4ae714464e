import { associationKind, typeName } from "./describe.js";
import { classNamed, isAssociation } from "./members.js";
import type { Association, DomainClass, Model } from "./types.js";

export interface Box {
  name: string;
  abstract: boolean;
  properties: { name: string; type: string }[];
}

export interface Line {
  kind: "extends" | "owned" | "association";
  from: string;
  to: string;
  label: string;
  /** How many of each end there can be. */
  counts: [from: string, to: string];
}

/** Of the two ends of a relation, one draws it. */
function draws(member: Association): boolean {
  if (member.kind === "reference") return true;
  if (member.kind === "hasOne" || !member.joinTable) return false;
  return (
    !member.inverse || `${member.declaredIn}.${member.name}` <= `${member.target}.${member.inverse}`
  );
}

function linesFrom(model: Model, owner: DomainClass): Line[] {
  const own = owner.members
    .filter(isAssociation)
    .filter((each) => each.declaredIn === owner.name && draws(each));
  const associations = own.map((member): Line => {
    const back = classNamed(model, member.target).members.find(
      (each) =>
        "inverse" in each &&
        each.inverse === member.name &&
        each.target === owner.name &&
        each !== member,
    );
    const isMany = member.kind === "collection";
    return {
      kind: member.kind === "reference" && member.owned ? "owned" : "association",
      from: owner.name,
      to: member.target,
      label: back ? `${member.name} / ${back.name}` : member.name,
      counts: [
        associationKind(member) === "one-to-one" ? "1" : "*",
        isMany ? "*" : member.optional ? "0..1" : "1",
      ],
    };
  });
  const parent: Line[] = owner.extends
    ? [{ kind: "extends", from: owner.name, to: owner.extends, label: "", counts: ["", ""] }]
    : [];
  return [...parent, ...associations];
}

/** The model as boxes and lines, for Mermaid or a picture. */
export function diagramOf(model: Model, classes = model.classes): { boxes: Box[]; lines: Line[] } {
  return {
    boxes: classes.map(({ name, abstract, members }) => ({
      name,
      abstract,
      properties: members.flatMap((member) => {
        if (isAssociation(member) || member.declaredIn !== name) return [];
        const type = member.kind === "value" ? typeName(member) : member.target;
        return [{ name: member.name + (member.optional ? "?" : ""), type }];
      }),
    })),
    lines: classes.flatMap((owner) => linesFrom(model, owner)),
  };
}

/** Names are in backticks, since Mermaid has keywords of its own. */
export function toMermaid(model: Model, shown: DomainClass[]): string {
  const { boxes, lines } = diagramOf(model, shown);
  const classes = boxes.flatMap(({ name, abstract, properties }) => {
    const body = [
      ...(abstract ? ["<<abstract>>"] : []),
      ...properties.map((each) => `${each.type} ${each.name}`),
    ];
    return body.length > 0
      ? [`class \`${name}\` {`, ...body.map((line) => `  ${line}`), "}"]
      : [`class \`${name}\``];
  });
  const relations = lines.map(({ kind, from, to, label, counts }) =>
    kind === "extends"
      ? `\`${from}\` --|> \`${to}\``
      : `\`${from}\` "${counts[0]}" ${kind === "owned" ? "--*" : "-->"} "${counts[1]}" \`${to}\` : ${label}`,
  );
  return ["classDiagram", ...[...classes, ...relations].map((line) => `  ${line}`)].join("\n");
}
