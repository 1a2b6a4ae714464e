import { ValidationError } from "../../dist/runtime/index.js";
import { entityOf } from "../../dist/runtime/records/entity.js";
import { dice } from "./random-model.ts";
import { everyPermission, PASSWORD } from "./tenant-app.ts";

export const MARKS = ["aardvark", "zebra"];
const SHARED = "common";
const ROUNDS = 3;

function textsOf(members, text) {
  const valueOf = (member) => {
    if (member.kind === "embedded") return textsOf(member.members, text);
    return member.type === "Bytes" ? Buffer.from(text) : text;
  };
  const own = members.filter(({ kind, automatic }) => /value|embedded/.test(kind) && !automatic);
  return Object.fromEntries(own.map((member) => [member.name, valueOf(member)]));
}

/**
 * Fills the classes of a random model for two tenants. A row with a scope, or with an owner that has
 * one, holds its tenant's mark in every text. The rest are shared, and refer to rows of both.
 */
export async function fillWithMarks(app, classNames, seed) {
  const { pick, chance } = dice(seed);
  const rows = [];
  const tenants = [];
  for (const mark of MARKS) {
    const company = await app.Company.create({ name: `${mark} Ltd` });
    const permissions = everyPermission(app);
    const user = await app.User.create({
      username: mark,
      password: PASSWORD,
      company,
      permissions,
    });
    tenants.push({ mark, company, user });
    rows.push({ mark, record: company }, { mark, record: user });
  }
  const candidates = ({ target }, mark) =>
    rows.filter((row) => row.record instanceof app[target] && [mark, SHARED].includes(row.mark));

  async function add(type, tenant, isBare) {
    const { members, spec } = entityOf(type);
    const references = {};
    let isMarked = Boolean(spec.scopedBy) || "scope" in type;
    for (const member of members.filter(({ kind }) => kind === "reference")) {
      if (member.optional && (isBare || chance(25))) continue;
      const choices = candidates(member, tenant.mark);
      const chosen = choices.length > 0 ? pick(choices) : undefined;
      references[member.name] = chosen?.record;
      if (member.owned && chosen?.mark === tenant.mark) isMarked = true;
    }
    for (const member of members.filter(({ joinTable }) => joinTable && !isBare))
      references[member.name] = candidates(member, tenant.mark).map(({ record }) => record);
    const mark = isMarked ? tenant.mark : SHARED;
    try {
      const record = await type.create({
        ...textsOf(members, `${mark}${rows.length}`),
        ...references,
      });
      rows.push({ mark, record });
    } catch (error) {
      // Such as a second row for a HasOne.
      if (!(error instanceof ValidationError)) throw error;
    }
  }

  for (let round = 0; round < ROUNDS; round += 1)
    for (const tenant of tenants)
      for (const name of classNames) await add(app[name], tenant, round === 0);
  return rows;
}
