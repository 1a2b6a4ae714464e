import { isAvailable, url } from "../http/links.js";
import { MAX_SEARCH_LENGTH } from "../http/list-query.js";
import { countLimit, type Counting } from "../http/lists/counting.js";
import { currentRequest, type Notice } from "../http/request-context.js";
import { controllerFor, currentSite, type Build } from "../http/site.js";
import { entityLabel, entityPlural } from "../i18n/labels.js";
import type { Domain } from "../records/domain.js";
import { allEntities, entityNamed } from "../records/entity.js";
import { findPage, type Total } from "../records/query/finders.js";
import { searchedProperties } from "../records/query/search.js";
import { availableSections, groupByFolder, type Section, type SectionGroup } from "./navigation.js";

const MAX_FOUND_PER_CLASS = 5;

export interface SiteInfo {
  name: string;
  locale: string;
  build: Build;
  notice?: Notice;
  hasControllers: boolean;
  /** Each controller whose index action is available. */
  sections: Section[];
  /** The same sections, by the folder of their class. */
  groups: SectionGroup[];
  /** The picture of the domain model, which `run-app` serves in development. */
  diagramUrl?: string;
}

/** What the layout shows in this request: the app's name, its navigation and any notice. */
export function site(): SiteInfo {
  const { settings, controllers, build } = currentSite();
  const { locale, notice } = currentRequest();
  const hasDiagram = settings.environment === "development" && allEntities().length > 0;
  const sections = availableSections();
  return {
    name: settings.name,
    locale,
    build,
    notice,
    hasControllers: controllers.size > 0,
    sections,
    groups: groupByFolder(sections),
    diagramUrl: hasDiagram ? process.env.SANGREAL_DIAGRAM_PATH : undefined,
  };
}

export interface SearchResults {
  text: string;
  /** The sections whose name holds the text. */
  sections: Section[];
  groups: (Total & { label: string; records: Domain[]; url: string })[];
}

/** The first few matches of `q` in each class that has pages. */
export async function searchEverywhere(counting: Counting = {}): Promise<SearchResults> {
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
    const query = { search: text, max: MAX_FOUND_PER_CLASS, countUpTo: countLimit(counting) };
    const { items, total, isCapped } = await findPage(entity, query);
    const all = url({ controller: controller.name, query: { q: text } });
    const label = entityPlural(entity) ?? entityLabel(entity);
    if (total > 0) groups.push({ label, total, isCapped, records: items, url: all });
  }
  const isNamed = ({ label }: Section): boolean => label.toLowerCase().includes(text.toLowerCase());
  return { text, sections: text ? availableSections().filter(isNamed) : [], groups };
}
