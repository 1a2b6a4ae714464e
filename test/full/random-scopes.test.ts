import { expect, it } from "vitest";
import { currentSite } from "../../dist/runtime/http/site.js";
import { entityOf } from "../../dist/runtime/records/entity.js";
import { actAs } from "../../dist/runtime/testing/index.js";
import { fillWithMarks, MARKS } from "../support/marked-rows.ts";
import { randomModel } from "../support/random-model.ts";
import { sessionOf, tenantApp } from "../support/tenant-app.ts";

// Between them, the usual two have every kind of scope. SCOPE_SEEDS=1-50 tries more.
const [first, last = first] = process.env.SCOPE_SEEDS?.split("-").map(Number) ?? [];
const seeds = first
  ? Array.from({ length: last - first + 1 }, (_, index) => first + index)
  : [4, 13];

const idOf = ({ record }) => encodeURIComponent(record.id);
const form = (values) => ({ method: "POST", body: new URLSearchParams(values) });
const json = (method, values) => ({
  method,
  body: JSON.stringify(values),
  headers: { "content-type": "application/json" },
});

/** The requests to one controller by the tenant with `mark`: for every row, whoever it belongs to. */
function requestsTo({ name, entity }, rows, mark) {
  const served = rows.filter(({ record }) => record instanceof entity.type);
  const associations = entity.members.filter(({ target }) => target);
  const uploads = entity.members.filter(({ type }) => type === "Bytes");
  const foreign = (target) =>
    rows.filter(
      (row) =>
        MARKS.includes(row.mark) && row.mark !== mark && entityOf(row.record).name === target,
    );
  const queries = associations.flatMap(({ name: field, target }) => [
    `sort=${field}`,
    ...foreign(target)
      .slice(0, 1)
      .map((row) => `${field}=${idOf(row)}`),
  ]);
  const reads = [
    ...["max=100", ...queries].flatMap((query) =>
      [`/${name}`, `/api/${name}`, `/${name}/export`, `/${name}/create`].map(
        (path) => `${path}?${query}`,
      ),
    ),
    ...served
      .map(idOf)
      .flatMap((id) => [
        `/api/${name}/${id}`,
        ...["show", "edit", "confirmDelete"].map((action) => `/${name}/${action}/${id}`),
        ...uploads.map(({ path }) => `/${name}/download/${id}?property=${path}`),
      ]),
  ];
  const links = Object.fromEntries(
    associations.flatMap(({ name: field, target, kind }) =>
      foreign(target)
        .slice(0, 1)
        .map(({ record: { id } }) => [field, kind === "collection" ? [id] : id]),
    ),
  );
  const writes = served
    .map(idOf)
    .flatMap((id) => [
      [`/${name}/update/${id}`, form(links)],
      [`/api/${name}/${id}`, json("PATCH", links)],
      ...associations
        .filter(({ positionColumn }) => positionColumn)
        .map(({ name: collection }) => [
          `/${name}/reorder/${id}`,
          form({ collection, member: links[collection] ?? 1, direction: "up" }),
        ]),
    ]);
  return {
    reads: reads.map((path) => [path]),
    writes: [[`/${name}/save`, form(links)], [`/api/${name}`, json("POST", links)], ...writes],
    deletes: served.map(idOf).flatMap((id) => [
      [`/${name}/delete/${id}`, form({})],
      [`/api/${name}/${id}`, { method: "DELETE" }],
    ]),
  };
}

/** Gives all that was answered. An id can hold a mark, so those that a request sent itself do not count. */
async function ask(send, requests, otherMark) {
  let all = "";
  for (const [path, init] of requests) {
    const response = await send(path, init);
    const body = await response.text();
    const sent = `${path} ${init?.body}`;
    const marks = body.match(new RegExp(`${otherMark}\\d*`, "g")) ?? [];
    expect(response.status, sent).toBeLessThan(500);
    expect(
      marks.filter((each) => !sent.includes(each)),
      sent,
    ).toEqual([]);
    all += body;
  }
  return all;
}

it.for(seeds)("random model %i shows neither tenant anything of the other's", async (seed) => {
  const model = randomModel(seed, { withScopes: true });
  const classNames = Object.keys(model)
    .slice(1)
    .map((head) => head.split(" ")[0]);
  const folder = await tenantApp(model);
  const app = await folder.load();
  await app.reset();
  actAs(null);
  const rows = await fillWithMarks(app, classNames, seed);
  const controllers = [...currentSite().controllers.values()].filter(({ entity }) => entity);
  const visitors = [];
  for (const mark of MARKS) {
    const plans = controllers.map((each) => requestsTo(each, rows, mark));
    const other = MARKS.find((each) => each !== mark);
    const send = await sessionOf(mark);
    visitors.push({ mark, other, send, requests: (kind) => plans.flatMap((plan) => plan[kind]) });
  }

  await Promise.all(
    visitors.map(async ({ mark, other, send, requests }) => {
      const general = ["/", "/site-search?q=a", "/api/openapi.json"].map((path) => [path]);
      const seen = await ask(send, [...general, ...requests("reads")], other);
      const own = rows.find((row) => row.mark === mark && row.record instanceof app[classNames[0]]);
      expect(seen).toContain(own.record.mark);
      await ask(send, requests("writes"), other);
    }),
  );

  const [{ send, requests, other }] = visitors;
  const theirRows = async () => {
    const found = rows
      .filter(({ mark }) => mark === other)
      .map(({ record }) => record.constructor.get(record.id));
    return JSON.stringify(await Promise.all(found));
  };
  const before = await theirRows();
  // Deleting the visitor's own account would end their session.
  await ask(
    send,
    requests("deletes").filter(([path]) => !/\/(user|company)\//.test(path)),
    other,
  );
  expect(await theirRows()).toBe(before);
  folder.remove(".");
});
