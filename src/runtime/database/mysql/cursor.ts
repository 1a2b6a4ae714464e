import { promisify } from "node:util";
import type { CompiledQuery } from "kysely";
import type mysql from "mysql2";
import type { Row } from "../dialect.js";

/** Kysely's own stream would wait for ever on a lost connection, and read to the end when stopped. */
export async function* cursorOver(
  pool: mysql.Pool,
  settings: string[],
  { sql, parameters }: CompiledQuery,
  size: number,
): AsyncGenerator<Row[]> {
  const connection = await promisify(pool.getConnection.bind(pool))();
  try {
    for (const statement of settings) await connection.promise().query(statement);
    const rows = connection.query(sql, [...parameters]).stream({ highWaterMark: size });
    connection.on("error", (error) => rows.destroy(error));
    let batch: Row[] = [];
    for await (const row of rows) {
      if (batch.push(row as Row) < size) continue;
      yield batch;
      batch = [];
    }
    if (batch.length > 0) yield batch;
  } finally {
    // The only way to stop a server that is still sending.
    connection.destroy();
  }
}
