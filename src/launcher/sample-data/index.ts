import type { Faker } from "@faker-js/faker";
import { neededTargets } from "../../generators/tests/fixture.js";
import { codeOf, UserError } from "../../model/diagnostics.js";
import { withTransaction } from "../../runtime/database/connection.js";
import { allEntities, entityNamed, type Entity } from "../../runtime/records/entity.js";
import { Factory } from "./factory.js";
import { canHaveRows, inDependencyOrder, isLink, suppliersOf } from "./order.js";
import { isKind } from "./owners.js";
import { NoValidRow } from "./refusals.js";

const TENANTS = 3;
const ROWS_PER_TARGET = 5;

export interface Request {
  /** With none, every class but those of users, roles and tenants. */
  classes: string[];
  count: number;
  /** The user and role classes. */
  accounts: string[];
  onProgress(done: number, total: number): void;
}

export interface Outcome {
  /** How many rows each class gained, in the order in which they were made. */
  made: Map<Entity, number>;
  /** The classes that ran out of unique values. */
  full: NoValidRow[];
}

/** Faker is large, so only an app that wants sample data installs it. */
export async function loadFaker(seed: number): Promise<Faker> {
  const { faker } = await import("@faker-js/faker/locale/en").catch((error: unknown) => {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new UserError(
      "generate-data needs the package @faker-js/faker, which is not installed",
      "Run: npm install --save-dev @faker-js/faker@10",
    );
  });
  faker.seed(seed);
  faker.setDefaultRefDate(new Date().setUTCHours(0, 0, 0, 0));
  return faker;
}

/** Adds rows to the running app's database, all or none. */
export function generateData(faker: Faker, request: Request): Promise<Outcome> {
  const accounts = allEntities()
    .filter(({ name }) => request.accounts.includes(name))
    .flatMap(({ family }) => family);
  const chosen =
    request.classes.length > 0
      ? request.classes.map(entityNamed)
      : allEntities().filter(
          (each) => canHaveRows(each) && !accounts.includes(each) && !isKind(each, "tenant"),
        );
  const factory = new Factory(faker, accounts);
  return withTransaction(async () => {
    const counts = await plan(factory, chosen, request.count);
    const total = [...counts.values()].reduce((sum, count) => sum + count, 0);
    const full: NoValidRow[] = [];
    let done = 0;
    for (const entity of inDependencyOrder([...counts.keys()])) {
      const count = counts.get(entity) ?? 0;
      const made = (): number => factory.made.get(entity) ?? 0;
      try {
        while (made() < count) {
          await factory.create(entity);
          request.onProgress(done + Math.min(made(), count), total);
        }
      } catch (error) {
        if (!(error instanceof NoValidRow) || !error.isFull) throw error;
        full.push(error);
      }
      done += count;
    }
    return { made: factory.made, full };
  });
}

/** The chosen classes, and a few rows of each empty class that they need. */
async function plan(
  factory: Factory,
  chosen: Entity[],
  count: number,
): Promise<Map<Entity, number>> {
  const counts = new Map(chosen.map((entity) => [entity, count]));
  for (const [{ members, spec }, rows] of counts) {
    for (const member of members.filter(isLink)) {
      const isNeeded = neededTargets(member) > 0 || spec.scopedBy?.path[0] === member.name;
      const suppliers = suppliersOf(member);
      const [supplier] = suppliers;
      if (!isNeeded || !supplier || suppliers.some((each) => counts.has(each))) continue;
      if ((await factory.pool.rowsOf(member)).length > 0) continue;
      counts.set(
        supplier,
        isKind(supplier, "tenant") ? TENANTS : Math.ceil(rows / ROWS_PER_TARGET),
      );
    }
  }
  return counts;
}
