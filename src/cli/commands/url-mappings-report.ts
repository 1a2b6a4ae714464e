import { loadApp } from "../../launcher/load.js";
import { literal } from "../../model/literal.js";
import { hasVariable, routingTable, type Route } from "../../runtime/routing/routes.js";
import { openApp } from "../../workspace/settings.js";
import type { Action } from "../command.js";
import { reportTable } from "../reporter.js";

function targetOf(route: Route): string {
  const {
    view,
    redirect,
    controller = "(controller)",
    action = hasVariable(route, "action") ? "(action)" : "index",
  } = route;
  if (route.isOpenApi) return "the OpenAPI document";
  if (view) return `view ${view.name}`;
  if (redirect) return `redirect to ${typeof redirect === "string" ? redirect : literal(redirect)}`;
  return `${controller}.${action}${route.api ? " as JSON" : ""}`;
}

export const run: Action = async () => {
  const { routes, controllers } = (await loadApp(openApp())).definition;
  const rows = routingTable(routes).map((route) => {
    const constraints = Object.entries(route.constraints ?? {}).filter(([name]) =>
      hasVariable(route, name),
    );
    const notes = [
      route.name && `named ${route.name}`,
      ...constraints.map(([name, pattern]) => `${name}: ${pattern}`),
    ];
    return [
      route.methods?.join(",") ?? (route.view ? "GET" : "*"),
      route.path,
      targetOf(route),
      notes.filter(Boolean).join("; "),
    ];
  });
  const errors = Object.entries(routes.errors ?? {}).map(([status, view]) => [
    "error",
    status,
    `view ${view.name}`,
    "",
  ]);
  reportTable([
    ["Method", "Path", "Leads to", ""],
    ["GET", "/health", "the state of the database", ""],
    ...rows,
    ...errors,
  ]);
  if (controllers.length === 0) return;
  console.log();
  const actionsOf = ({ actions, scaffold }: (typeof controllers)[number]): string =>
    [...new Set([...actions, ...(scaffold?.actions ?? [])])].join(", ");
  reportTable([
    ["Controller", "Actions"],
    ...controllers.map((each) => [each.name, actionsOf(each)]),
  ]);
};
