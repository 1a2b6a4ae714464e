import { findUrl, isAvailable, url } from "../http/links.js";
import { MAX_SEARCH_LENGTH } from "../http/list-query.js";
import { currentRequest, type Notice } from "../http/request-context.js";
import { controllerFor, currentSite, type Build } from "../http/site.js";
import { entityLabel, fallbackLabel } from "../i18n/labels.js";
import { findMessage } from "../i18n/messages.js";
import type { Domain } from "../records/domain.js";
import { allEntities, entityNamed, type Entity } from "../records/entity.js";
import { count, findPage } from "../records/query/finders.js";
import { searchedProperties } from "../records/query/search.js";

const MAX_FOUND_PER_CLASS = 5;

export interface SiteInfo {
  name: string;
  locale: string;
  build: Build;
  notice?: Notice;
  hasControllers: boolean;
  /** Each controller whose index action is available. */
  sections: { label: string; url: string; isCurrent: boolean; count?: () => Promise<number> }[];
  /** The picture of the domain model, which `run-app` serves in development. */
  diagramUrl?: string;
}

/** What the layout shows in this request: the app's name, its navigation and any notice. */
export function site(): SiteInfo {
  const { settings, controllers, build } = currentSite();
  const { locale, notice, controller: current } = currentRequest();
  const hasDiagram = settings.environment === "development" && allEntities().length > 0;
  return {
    name: settings.name,
    locale,
    build,
    notice,
    hasControllers: controllers.size > 0,
    sections: [...controllers.values()]
      .filter(
        ({ name, type }) =>
          type.navigation !== false &&
          isAvailable({ controller: name }) &&
          findUrl({ controller: name }),
      )
      .map((controller) => ({
        label: findMessage([`${controller.name}.label`]) ?? fallbackLabel(controller.name),
        url: url({ controller: controller.name }),
        isCurrent: controller === current,
        count: controller.entity && (() => count(controller.entity as Entity, {})),
      })),
    diagramUrl: hasDiagram ? process.env.SANGREAL_DIAGRAM_PATH : undefined,
  };
}

export interface SearchResults {
  text: string;
  groups: { label: string; total: number; records: Domain[]; url: string }[];
}

/** The first few matches of `q` in each class that has pages. */
export async function searchEverywhere(): Promise<SearchResults> {
  const text = (currentRequest().url.searchParams.get("q") ?? "")
    .slice(0, MAX_SEARCH_LENGTH)
    .trim();
  const groups: SearchResults["groups"] = [];
  for (const entity of text ? allEntities() : []) {
    const controller = controllerFor(entity, "index");
    if (
      controller?.entity !== entity ||
      !isAvailable({ controller: controller.name }) ||
      searchedProperties(entity).length === 0
    )
      continue;
    // A parent's results include its subclasses'.
    const parent = entity.spec.root === entity.name ? undefined : entityNamed(entity.spec.root);
    const parentsList = parent && controllerFor(parent, "index");
    const isCovered =
      parentsList &&
      isAvailable({ controller: parentsList.name }) &&
      searchedProperties(parent).length === searchedProperties(entity).length;
    if (isCovered) continue;
    const { items, total } = await findPage(entity, { search: text, max: MAX_FOUND_PER_CLASS });
    const all = url({ controller: controller.name, query: { q: text } });
    if (total > 0) groups.push({ label: entityLabel(entity), total, records: items, url: all });
  }
  return { text, groups };
}
