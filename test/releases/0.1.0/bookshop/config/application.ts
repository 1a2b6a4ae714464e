import type { Config } from "sangreal";

export default {
  name: "Bookshop",
  locale: "en",

  // DATABASE_URL replaces the url, except in tests, which take TEST_DATABASE_URL.
  environments: {
    development: {
      dataSource: { url: "sqlite:data/development.db", dbCreate: "update" },
      logging: { sql: false },
    },
    test: {
      dataSource: { url: "sqlite::memory:", dbCreate: "create-drop" },
    },
    production: {
      dataSource: { url: "sqlite:data/production.db", dbCreate: "migrate" },
    },
  },
} satisfies Config;
