import type { SqliteDatabase, SqliteStatement } from "./engine.js";

const MAX_CACHED_STATEMENTS = 500;

interface Prepared {
  statement: SqliteStatement;
  reads: boolean;
  /** To be asked after a run, since `*` can come to mean other columns. */
  columns(): string[];
}

/** The prepared statements of one connection. */
export class Statements {
  private readonly bySql = new Map<string, Prepared>();

  constructor(private readonly database: SqliteDatabase) {}

  prepare(sql: string): Prepared {
    let prepared = this.bySql.get(sql);
    if (!prepared) {
      const statement = this.database.prepare(sql);
      statement.setReadBigInts(true);
      // Rows come twice as fast as arrays.
      statement.setReturnArrays(true);
      const namesNow = (): string[] => statement.columns().map(({ name }) => name);
      const names = namesNow();
      prepared = {
        statement,
        reads: names.length > 0,
        columns: /^select [^*]*$/.test(sql) ? () => names : namesNow,
      };
      if (this.bySql.size >= MAX_CACHED_STATEMENTS) this.bySql.clear();
      this.bySql.set(sql, prepared);
    }
    return prepared;
  }
}
