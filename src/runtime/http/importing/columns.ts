import { flatten, isUpload } from "../../../model/members.js";
import type { Property, Reference } from "../../../model/types.js";
import { memberLabel } from "../../i18n/labels.js";
import { t } from "../../i18n/messages.js";
import type { Entity } from "../../records/entity.js";
import { withoutGuard } from "../formats/csv-cells.js";
import { folded, inEachLanguage } from "./languages.js";
import { excerpt, Refusal, type ImportOptions, type ImportReport } from "./report.js";
import type { SheetRow } from "./sheet.js";

/** What a heading can stand for. */
interface Field {
  path: string;
  /** Absent for the version, and for an id that is generated. */
  member?: Property | Reference;
  /** Set for a heading such as `club.id`. */
  holdsIds?: boolean;
}

export interface Column extends Field {
  index: number;
  heading: string;
}

type Names = [name: string, field: Field][];

/** Matches headings to the properties of a class. */
export class Headings {
  private readonly labels: Names[];
  private readonly names: Names;
  private readonly loose: Names;
  private readonly known: Set<string>;

  constructor(entity: Entity) {
    const members = flatten(entity.members).filter(
      (each): each is Property | Reference =>
        each.kind === "reference" || (each.kind === "value" && !isUpload(each)),
    );
    const id: Field = { path: "id", member: members.find(({ path }) => path === "id") };
    const others = members.filter((each) => each !== id.member);
    const fields = others.map((member) => ({ path: member.path, member }));
    this.labels = inEachLanguage((): Names => [
      [t("default.id.label"), id],
      ...fields.map((field): Names[number] => [memberLabel(entity, field.member), field]),
    ]);
    this.names = [id, ...fields].map((field) => [field.path, field]);
    for (const field of fields.filter(({ member }) => member.kind === "reference"))
      this.names.push([`${field.path}.id`, { ...field, holdsIds: true }]);
    if (entity.spec.versionColumn) this.names.push(["version", { path: "version" }]);
    this.loose = [this.names, ...this.labels].flat().map(([name, field]) => [folded(name), field]);
    this.known = new Set(this.loose.map(([name]) => name));
  }

  readonly isKnown = (cell: string): boolean => cell.trim() !== "" && this.known.has(folded(cell));

  /** The columns that will be read. The report gets a word on each of the others. */
  match({ line, cells }: SheetRow, options: ImportOptions, report: ImportReport): Column[] {
    const headings = cells.map((cell) => withoutGuard(cell).trim());
    const matches = (names: Names): number =>
      names.filter(([name]) => headings.includes(name)).length;
    // One word may name different properties in two languages: the one that fits best decides.
    const exact = [...this.labels, this.names].sort((a, b) => matches(b) - matches(a));
    const columns: Column[] = [];
    for (const [index, heading] of headings.entries()) {
      if (!heading) continue;
      const named = (names: Names, wanted: string): Field[] => [
        ...new Set(names.filter(([name]) => name === wanted).map(([, field]) => field)),
      ];
      const fields =
        exact.map((names) => named(names, heading)).find(({ length }) => length > 0) ??
        named(this.loose, folded(heading));
      // Properties that share a label are exported in their order.
      const isInOrder = fields.length === headings.filter((each) => each === heading).length;
      const field = fields.find(({ path }) => !columns.some((each) => each.path === path));
      const refuse = (code: string, detail = ""): void => {
        const refusal = new Refusal(code, excerpt(heading), detail);
        report.errors.push(refusal.toError(line, excerpt(heading), index + 1));
      };
      if (fields.length === 0 && options.unknownColumns === "skip")
        report.notes.push(t("import.note.skipped", excerpt(heading)));
      else if (fields.length === 0) refuse("unknownColumn", this.toString());
      else if (!field) refuse("repeatedColumn");
      else if (fields.length > 1 && !isInOrder)
        refuse("ambiguousColumn", fields.map(({ path }) => path).join(", "));
      else columns.push({ ...field, index, heading });
    }
    return columns;
  }

  /** The names that a header may hold. */
  toString(): string {
    return this.names.map(([name]) => name).join(", ");
  }
}
