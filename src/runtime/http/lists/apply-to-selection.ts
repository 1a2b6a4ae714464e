import { withTransaction } from "../../database/connection.js";
import { t } from "../../i18n/messages.js";
import { labelOf, type Domain } from "../../records/domain.js";
import { entityOf } from "../../records/entity.js";
import { ConflictError, ValidationError } from "../../records/errors.js";
import type { DomainType, Page, PageQuery } from "../../records/query-types.js";
import { count, type Query } from "../../records/query/finders.js";
import type { View } from "../../routing/routes.js";
import { classify } from "../failures.js";
import { HttpError } from "../http-error.js";
import { currentUrl, url } from "../links.js";
import { parseListQuery } from "../list-query.js";
import { redirectTo, renderJson, renderPage } from "../render.js";
import { currentRequest, type RequestContext } from "../request-context.js";
import { countAllUrl, TOTAL_PARAMETER } from "./counting.js";
import { answerRow, isPermitted, rowRequest } from "./row-request.js";
import {
  MAX_SELECTED,
  requestedSelection,
  SELECTION_ACTION,
  sent,
  tooManySelected,
} from "./selection.js";

/** They do nothing to the row that their id names, or nothing without a form of their own. */
const UNSUITED = new Set(
  `index show create save edit update confirmDelete export import download reorder history ${SELECTION_ACTION}`.split(
    " ",
  ),
);

interface Refusal {
  id: string;
  /** The record's label, if the visitor can see the record. */
  label?: string;
  /** What the row would have been answered alone. */
  status: number;
  message: string;
}

/** What the page is given that asks before selected rows are deleted, or says why nothing was done. */
export interface SelectionProps {
  records: Domain[];
  refusals: Refusal[];
  /** Where the confirmation is posted. */
  actionUrl: string;
  /** Where to post the same, unconfirmed, to be asked again with exact counts. */
  countUrl?: string;
  /** The list that the rows were selected in. */
  backUrl: string;
}

interface Row {
  id: string;
  record?: Domain;
  request?: RequestContext;
}

class Refused extends Error {
  constructor(readonly refusals: Refusal[]) {
    super("Some of the selected rows were refused");
  }
}

/**
 * Runs the `action` that the request names on each selected row, just as a request for that row
 * would, in one transaction: if any row is refused, none is changed. `list` finds the rows, and
 * `view` asks before a deletion and shows refusals.
 *
 * @example
 * applyToSelected(): Promise<Response> {
 *   return applyToSelection(Race, (query) => this.service.list(query), SelectionPage);
 * }
 */
export async function applyToSelection<Instance extends Domain>(
  type: DomainType<Instance>,
  list: (query: PageQuery<Instance>) => Promise<Page<Instance>>,
  view?: View<SelectionProps>,
): Promise<Response> {
  const request = currentRequest();
  const [action = ""] = sent("action");
  if (request.method !== "POST") throw new HttpError(405, undefined, { Allow: "POST" });
  if (!(await isPermitted({ ...request, action: "index", method: "GET" })))
    throw new HttpError(403);
  if (UNSUITED.has(action) || !request.controller?.actions.has(action))
    throw new HttpError(400, t("error.bad.parameter", "action"));
  const query = parseListQuery(entityOf(type), request.url.searchParams);
  const rows = await selectedRows(action, query, (each) => list(each as PageQuery<Instance>));
  const page = request.wantsJson ? undefined : view;
  const backUrl = (): string => currentUrl({ [TOTAL_PARAMETER]: null }, url({ action: "index" }));

  let refusals = await refusalsBeforehand(rows);
  const mustAsk = page && action === "delete" && sent("confirmed")[0] !== "true";
  if (refusals.length === 0 && !mustAsk) refusals = await runOnAll(rows);
  if (page && (mustAsk || refusals.length > 0)) {
    const records = rows.flatMap(({ record }) => record ?? []);
    const urls = { actionUrl: currentUrl({}), countUrl: countAllUrl(), backUrl: backUrl() };
    const props = { records, refusals, ...urls };
    return renderPage(page, props, refusals.length > 0 ? statusOf(refusals) : 200);
  }
  if (refusals.length > 0) return problem(refusals);
  if (!page) return renderJson({ count: rows.length });
  request.flash = t(action === "delete" ? "selection.deleted" : "selection.done", rows.length);
  return redirectTo(backUrl(), 303);
}

async function selectedRows(
  action: string,
  query: Query,
  list: (query: Query) => Promise<Page<Domain>>,
): Promise<Row[]> {
  const selection = requestedSelection();
  const matching = "ids" in selection ? { where: { id: { inList: selection.ids } } } : query;
  const window = { max: MAX_SELECTED, offset: 0, countUpTo: MAX_SELECTED + 1 };
  const { items, total } = await list({ ...matching, ...window });
  if (total > items.length) throw tooManySelected();
  if ("expected" in selection && selection.expected !== total)
    throw new HttpError(409, t("selection.changed"));
  const found = new Map(items.map((record) => [String(record.id), record]));
  const ids = "ids" in selection ? selection.ids : [...found.keys()];
  return ids.map((id) => ({ id, record: found.get(id), request: rowRequest(action, id) }));
}

function refusalOf({ id, record }: Row, error: Error): Refusal {
  const { status, message } = classify(error);
  return { id, label: record && labelOf(record), status, message };
}

async function refusalsBeforehand(rows: Row[]): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  for (const row of rows) {
    if (!row.request) refusals.push(refusalOf(row, new HttpError(405)));
    else if (!(await isPermitted(row.request))) refusals.push(refusalOf(row, new HttpError(403)));
    else if (!row.record) refusals.push(refusalOf(row, new HttpError(404, t("selection.missing"))));
  }
  return refusals;
}

async function attempt(row: Row): Promise<Refusal | undefined> {
  const { request } = row;
  try {
    if (request) await withTransaction(() => answerRow(request));
    return undefined;
  } catch (error) {
    const isRefusal =
      error instanceof HttpError ||
      error instanceof ValidationError ||
      error instanceof ConflictError;
    if (!isRefusal) throw error;
    // It was there at the start, so it has gone along with another selected row.
    const isGone =
      request?.action === "delete" &&
      error instanceof HttpError &&
      error.status === 404 &&
      !(await isStillStored(row));
    return isGone ? undefined : refusalOf(row, error);
  }
}

async function isStillStored({ id, record }: Row): Promise<boolean> {
  return record !== undefined && (await count(entityOf(record), { where: { id } })) > 0;
}

/** A row that others refer to may be deleted once they are, so deletions are tried until none succeeds. */
async function runUntilSettled(rows: Row[]): Promise<Refusal[]> {
  const refused = new Map<Row, Refusal>();
  for (const row of rows) {
    const refusal = await attempt(row);
    if (refusal) refused.set(row, refusal);
  }
  const mayHelp = rows[0]?.request?.action === "delete" && refused.size < rows.length;
  return mayHelp ? runUntilSettled([...refused.keys()].reverse()) : [...refused.values()];
}

async function runOnAll(rows: Row[]): Promise<Refusal[]> {
  try {
    await withTransaction(async () => {
      const refusals = await runUntilSettled(rows);
      if (refusals.length > 0) throw new Refused(refusals);
    });
    return [];
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    return rows.flatMap((row) => error.refusals.find(({ id }) => id === row.id) ?? []);
  }
}

/** The status that the rows agree on, or else 409. */
function statusOf(refusals: Refusal[]): number {
  const [status = 409, ...others] = new Set(refusals.map((each) => each.status));
  return others.length === 0 ? status : 409;
}

function problem(refusals: Refusal[]): Response {
  const status = statusOf(refusals);
  const refused = refusals.map(({ id, status: own, message }) => ({ id, status: own, message }));
  const body = {
    title: t("selection.refused.title"),
    status,
    detail: t("selection.refused"),
    refused,
  };
  return renderJson(body, status, "application/problem+json");
}
