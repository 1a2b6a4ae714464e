import type { Routes } from "sangreal/web";
import ErrorView from "../app/views/error.js";
import HomeView from "../app/views/home.js";
import SearchView from "../app/views/search.js";

// Controllers need no entry here: they answer at /:controller/:action?/:id? and /api/:controller/:id?.
export default {
  mappings: {
    "/": { view: HomeView },
    "/site-search": { name: "search", view: SearchView },
  },
  errors: { default: ErrorView },
} satisfies Routes;
