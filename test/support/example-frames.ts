// What the manual's examples take for granted: classes, values, and the code around a fragment.

/** The domain classes that examples name without declaring them. */
export const CLASSES = {
  Race: `name!: string; city!: string; state!: "GA" | "NC"; startDate!: Date; laps!: Int;
    distance!: Decimal; cost!: Decimal; club!: Club; sponsor?: Sponsor; sponsors!: HasMany<Company>;
    registrations!: HasMany<Registration>; stages!: OrderedMany<Stage>;`,
  Registration: "race!: BelongsTo<Race>; runner!: Person;",
  Stage: "race!: BelongsTo<Race>;",
  Club: "name!: string;",
  Sponsor: "name!: string;",
  Person: "name!: string;",
  Company: "name!: string;",
  Invoice: `number!: string; placed!: LocalDate; paid = false; customer!: Person; company!: Company;
    customerName!: string; email!: string; lines!: OrderedMany<Line>;
    get total(): Decimal { return "0"; }`,
  Line: "invoice!: BelongsTo<Invoice>; product!: Product; count!: Int; quantity!: Int;",
  Product: "price!: Decimal;",
  Purchase: "reference!: string;",
  Shopper: "name!: string;",
  Book: "title!: string;",
  Author: "name!: string;",
  Review: "book!: BelongsTo<Book>;",
  Post: "tags!: string[]; ip!: string; at!: Date; email!: string;",
};

/** Global, so that an example may declare a variable of the same name. */
export const VALUES = `declare global {
  const race: Race, races: Race[], club: Club, stage: Stage, user: User, offer: { until: Date };
  const invoice: Invoice, page: Page<Invoice>, company: Company, acme: Company;
  const id: number, error: unknown, email: string;
  const username: string, password: string, hash: string, salt: string;
  function mailIfKnown(email: string): Promise<void>;
  function upgrade(user: User, plan: string): Promise<void>;
  function remind(invoice: Invoice): Promise<void>;
  function showEditor(): void;

  type View<Props = object> = (props: Props) => ReturnType<typeof PageHeader>;
  const AboutView: View, MissingView: View<ErrorProps>, ErrorView: View<ErrorProps>;
  const IndexView: View<{ year: number }>, SentView: View<{ invoice: Invoice }>;
  const SignUpView: View<{ signUp: SignUpCommand }>;
}`;

const domainClass = (code) => {
  const name = code.match(/(?:Mapping|Constraints|Scope)<(\w+)>/)?.[1] ?? "Post";
  return `export class ${name} extends Domain {\n${CLASSES[name]}\n${code}\n}`;
};

// The base class is imported in place, as the example may show an import from the same module.
const controller = (code) => {
  const name = code.includes("Race") ? "Race" : "Invoice";
  return `class Example extends (await import("sangreal/web")).Controller {
    service = new ${name}Service();
    declare find: () => Promise<${name}>;
    ${code}
  }`;
};

/** The first frame whose pattern fits is used. A block that fits none has to be a module by itself. */
export const FRAMES = [
  [/^(export )?(default|class|function|async function) /m, (code) => code],
  [/^</m, (code) => `<>\n${code}\n</>;`],
  [/^static (mapping|constraints|scope)\b/, domainClass],
  [/^\w+: { sqlType/, (code) => domainClass(`static mapping: Mapping<Post> = {\n${code}\n};`)],
  [/^static override /, (code) => `abstract class Example extends Job {\n${code}\n}`],
  [/^(static|async) /, controller],
  [/\bthis\./, (code) => controller(`async action() {\n${code}\n}`)],
  [/\.execute\(db\)/, (code) => `async function up(db: Kysely<unknown>) {\n${code}\n}`],
  [/^\w+: {\s+dataSource/, (code) => `({ environments: {\n${code}\n} }) satisfies Config;`],
  [
    /^(realms|rules|authenticators|\w+Limits):/,
    (code) => `({\n${code}\n}) satisfies Partial<Security>;`,
  ],
  [/^\w+:/, (code) => `({\n${code}\n}) satisfies Partial<Config>;`],
];
