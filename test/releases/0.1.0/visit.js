// What is asked of the bookshop. The credentials open nothing but database.sql.

export const environment = { APP_SECRET: "the-secret-of-the-pinned-bookshop-app", TZ: "UTC" };

/** The owner holds every permission. The reader may list and show all but shelves and users. */
export const visitors = {
  guest: {},
  session: { cookie: "session=QlJS5vWzBpYofLFgubZEh5Ma4uAFpKqFzMlxitg8Ybk" },
  remembered: { cookie: "rememberMe=xsRXkKokq1eCsk1dWdmWM8FJ4n3UjdJqxvhYaB3vXyE" },
  token: { authorization: "Bearer c240944b754cc2ce.4AqrqacEtvE40w5F_IW7pUaz-XxTII9PbBYsQfkeG8g" },
  reader: { authorization: `Basic ${btoa("reader:another long password")}` },
};

/** The data and the hand-written texts that pages are searched for. */
export const phrases = [
  "Jane Austen",
  "Émile Zola",
  "1775",
  "Mary Shelley",
  "Persuasion",
  "8.50",
  'A second chance, eight years "late".',
  "Germinal",
  "120.00",
  "Mansfield Park",
  "19.99",
  "865",
  "Frankenstein",
  "12.30",
  "Quiet & <sharp>",
  "=Slow to start",
  "Window-1",
  "Cellar-2",
  "Stock count",
  "Only second-hand copies are left.",
  "Ask at the till about signed copies by this Author.",
  "Open every day but Monday.",
];

const owner = { username: "owner", password: "a long enough password" };
const book = { title: "Frankenstein", price: "12.3", binding: "paperback", author: "3" };

export const requests = [
  // Who gets in
  ["guest", "GET /health"],
  ["guest", "GET /book"],
  ["guest", "GET /api/book"],
  ["guest", "POST /api/author", { json: { name: "Mary Shelley" } }],
  ["guest", "GET /book/bargains?under=20"],
  ["guest", "GET /auth/login"],
  ["guest", "POST /auth/login", { form: { ...owner, password: "not the password" } }],
  ["guest", "POST /auth/login", { form: owner }],
  ["session", "GET /auth/account"],
  ["remembered", "GET /author"],
  ["remembered", "GET /auth/account"],
  ["reader", "GET /api/author/1"],
  ["reader", "GET /api/shelf"],
  ["reader", "DELETE /api/review/1"],

  // JSON and files
  ["token", "GET /api/book"],
  ["token", "GET /api/book?sort=price&order=desc&max=2&offset=1"],
  ["token", "GET /api/book?author=1&q=park"],
  ["token", "GET /api/book/1"],
  ["token", "GET /api/book/3"],
  ["token", "GET /api/book/99"],
  ["token", "GET /api/audioBook"],
  ["token", "GET /api/review?book=1"],
  ["token", "GET /api/shelf/1"],
  ["token", "GET /api/user"],
  ["token", "GET /api/role/1"],
  ["token", "GET /api/openapi.json"],
  ["session", "GET /book/export"],
  ["session", "GET /review/export?sort=stars"],
  ["session", "GET /shelf/export"],
  ["session", "GET /book/download/1?property=cover"],

  // Pages
  ["session", "GET /"],
  ["session", "GET /book"],
  ["session", "GET /book?author=1&sort=price&order=desc"],
  ["session", "GET /book/show/1"],
  ["session", "GET /book/show/2"],
  ["session", "GET /book/show/99"],
  ["session", "GET /audioBook/show/3"],
  ["session", "GET /author/show/1"],
  ["session", "GET /book/create"],
  ["session", "GET /book/edit/1"],
  ["session", "GET /book/confirmDelete/1"],
  ["session", "GET /review/create?book=2"],
  ["session", "GET /shelf"],
  ["session", "GET /shelf/edit/1"],
  ["session", "GET /site-search?q=germ"],
  ["session", "GET /book/delete/1"],

  // Writes in JSON
  ["token", "POST /api/author", { json: { name: "Mary Shelley", born: "1797-08-30" } }],
  ["token", "POST /api/author", { json: { name: "Jane Austen", born: "soon" } }],
  ["token", "POST /api/book", { json: { price: "-1", binding: "scroll", author: 99 } }],
  ["token", "POST /api/review", { json: { summary: "Too good", stars: 6, book: { id: 2 } } }],
  ["token", "PATCH /api/book/3", { json: { price: "21", inPrint: false, version: 0 } }],
  ["token", "PUT /api/book/2", { json: { price: "1", version: 0 } }],
  ["token", "DELETE /api/author/2"],

  // Writes from forms
  ["session", "POST /book/save", { form: { ...book, title: "", price: "cheap" } }],
  ["session", "POST /book/save", { form: { ...book, cover: new Blob(["a plain cover"]) } }],
  ["session", "GET /book/show/4"],
  ["session", "POST /book/update/4", { form: { version: "0", _inPrint: "", blurb: "It lives." } }],
  ["token", "GET /api/book/4"],
  ["session", "POST /shelf/save", { form: { code: "Cellar-2", checked: "2026-05-01T09:00" } }],
  ["token", "GET /api/shelf"],
  ["session", "POST /book/delete/1", { form: {} }],
  ["token", "GET /api/review"],
  ["token", "DELETE /api/book/2"],
  ["session", "GET /book/export"],

  // Logging out ends the session, and leaves the token
  ["session", "POST /auth/logout", { form: {} }],
  ["session", "GET /api/author"],
  ["token", "GET /api/author"],
];
