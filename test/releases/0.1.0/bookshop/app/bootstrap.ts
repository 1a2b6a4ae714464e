/** Runs in one transaction at every start, except in tests. Seed data goes here. */
export default async function bootstrap(environment: string): Promise<void> {
  if (environment === "development") {
    // For example: await Book.findOrSaveBy({ title: "Dune" });
  }
}
