import { propertyName } from "../../model/names.js";
import type { SiteController } from "../http/controllers.js";
import { findUrl, isAvailable } from "../http/links.js";
import { countLimit } from "../http/lists/counting.js";
import { currentRequest } from "../http/request-context.js";
import { currentSite } from "../http/site.js";
import { entityLabel, entityPlural, fallbackLabel } from "../i18n/labels.js";
import { findMessage, t } from "../i18n/messages.js";
import { allEntities, type Entity } from "../records/entity.js";
import { count, findTotal, type Total } from "../records/query/finders.js";
import { memoize } from "../support/memoize.js";

/** With more sections than this, only the group in use starts open. */
const MAX_SECTIONS_SHOWN = 20;

/** A controller, as the navigation and the home page show it. */
export interface Section {
  label: string;
  url: string;
  isCurrent: boolean;
  /** The folder of its class under `app/domain`, such as `sales`; empty if there is none. */
  folder: string;
  count?: () => Promise<number>;
  /** The same, but it stops at 10,000. */
  cappedCount?: () => Promise<Total>;
  /** The link to the form for a new record, if that is available. */
  create: () => { label: string; url: string } | undefined;
}

/** The sections of one folder. */
export interface SectionGroup {
  /** Empty for the sections that are in no folder, which come first. */
  label: string;
  isOpen: boolean;
  sections: Section[];
}

const foldersByModel = new WeakMap<Entity["model"], Map<string, string>>();

/** By class. Leading folders that all share, as the packages of an imported app do, say nothing. */
function foldersOfClasses(): Map<string, string> {
  const paths = allEntities()
    .map(({ name, spec }) => ({ name, parts: spec.location.file.split("/").slice(2, -1) }))
    .filter(({ parts }) => parts.length > 0);
  const first = paths[0]?.parts ?? [];
  const shared = first.findIndex((part, depth) =>
    paths.some(({ parts }) => parts[depth] !== part || parts.length === depth + 1),
  );
  return new Map(paths.map(({ name, parts }) => [name, parts.slice(shared).join("/")]));
}

function availableUrl(controller: string, action: string): string | undefined {
  return isAvailable({ controller, action }) ? findUrl({ controller, action }) : undefined;
}

function sectionLabel({ name, entity }: SiteController): string {
  const plural = entity && name === propertyName(entity.name) ? entityPlural(entity) : undefined;
  return plural ?? findMessage([`${name}.label`]) ?? fallbackLabel(name);
}

function sectionOf(controller: SiteController): Section[] {
  const { name, type, entity } = controller;
  const url = type.navigation === false ? undefined : availableUrl(name, "index");
  if (!url) return [];
  const folder = entity && memoize(foldersByModel, entity.model, foldersOfClasses).get(entity.name);
  return [
    {
      label: sectionLabel(controller),
      url,
      isCurrent: controller === currentRequest().controller,
      folder: folder ?? "",
      count: entity && (() => count(entity, {})),
      cappedCount: entity && (() => findTotal(entity, { countUpTo: countLimit({ capped: true }) })),
      create() {
        const form = availableUrl(name, "create");
        if (!entity || !form) return undefined;
        return { label: t("default.new.label", entityLabel(entity)), url: form };
      },
    },
  ];
}

/** Each controller whose index action is available. */
export function availableSections(): Section[] {
  return [...currentSite().controllers.values()].flatMap(sectionOf);
}

function folderLabel(folder: string): string {
  const parts = folder.split("/");
  return findMessage([`layout.folder.${parts.join(".")}`]) ?? parts.map(fallbackLabel).join(" / ");
}

export function groupByFolder(sections: Section[]): SectionGroup[] {
  const folders = new Map<string, Section[]>();
  for (const section of sections) memoize(folders, section.folder, () => []).push(section);
  const allFit = sections.length <= MAX_SECTIONS_SHOWN || folders.size === 1;
  return [...folders.keys()].sort().map((folder) => {
    const members = folders.get(folder) ?? [];
    return {
      label: folder && folderLabel(folder),
      isOpen: allFit || members.some(({ isCurrent }) => isCurrent),
      sections: members,
    };
  });
}
