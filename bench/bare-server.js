// The least that Hono and Kysely can do for the list page: two queries and the rows. The rest is fixed text.
import { readFileSync } from "node:fs";
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { html, raw } from "hono/html";
import { connect } from "../dist/runtime/database/open.js";

const { kysely } = await connect("sqlite:data/production.db", ".");
const [, top, middle, bottom] = /^(.*<tbody>).*(<\/tbody>.* of )[\d,]+(.*)$/s
  .exec(readFileSync("page.html", "utf8"))
  .map((text) => raw(text));
const dates = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });
const numbers = new Intl.NumberFormat("en");

// prettier-ignore
const row = (race) => html`<tr><td class="select"><input type="checkbox" form="selection" name="ids" value="${race.id}" aria-label="Select ${race.name}"/></td><td data-label="Name"><a href="/race/show/${race.id}">${race.name}</a></td><td data-label="Start Date"><time datetime="${race.start_date}">${dates.format(new Date(race.start_date))}</time></td><td data-label="City">${race.city}</td><td data-label="State">${race.state}</td><td class="number" data-label="Distance">${race.distance}</td><td class="number" data-label="Cost">${race.cost}</td><td class="number" data-label="Max Runners">${race.max_runners}</td><td class="row-actions"><a href="/race/show/${race.id}" aria-label="Show ${race.name}">Show</a></td></tr>`;

const app = new Hono().get("/race", async (context) => {
  const races = await kysely.selectFrom("race").selectAll().orderBy("id").limit(10).execute();
  const { total } = await kysely
    .selectFrom("race")
    .select(kysely.fn.countAll().as("total"))
    .executeTakeFirst();
  return context.html(html`${top}${races.map(row)}${middle}${numbers.format(total)}${bottom}`);
});

serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(process.env.PORT) });
