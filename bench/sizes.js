const large = Number(process.env.BENCH_ROWS ?? 1_000_000);
if (!(large > 0 && large % 10_000 === 0)) {
  console.error(`BENCH_ROWS must be a multiple of 10000, not "${process.env.BENCH_ROWS}".`);
  process.exit(2);
}

export const ROWS = { small: large / 100, medium: large / 10, large };

export const rowsLabel = (rows) => `${rows.toLocaleString("en")} rows`;
