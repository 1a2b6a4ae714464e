import { AudioBook } from "./domain/AudioBook.js";
import { Author } from "./domain/Author.js";
import { Biography } from "./domain/Biography.js";
import { Book, Genre } from "./domain/Book.js";
import { Branch } from "./domain/Branch.js";
import { Chapter } from "./domain/Chapter.js";
import { Reader } from "./domain/Reader.js";
import { Stock } from "./domain/Stock.js";
import { Transfer } from "./domain/Transfer.js";

export default async function bootstrap(environment: string): Promise<void> {
  if (environment !== "development" || (await Book.count()) > 0) return;

  const author = await Author.create({
    givenName: "Inès",
    familyName: "Marlowe",
    website: "https://example.com/marlowe",
  });
  await Biography.create({ author, sketch: "A harbour pilot for twenty years, then a novelist." });
  const book = await Book.create({
    title: "The Salt Ledger",
    isbn: "9780000000019",
    published: "2019-04-02",
    price: "18.50",
    summary: "A clerk finds that the tide tables have been forged.\nNobody else minds.",
    genres: [Genre.Fiction, Genre.History],
    keywords: ["sea", "bookkeeping"],
    catalogData: { shelf: "F-12", editions: [2019, 2021] },
    authors: [author],
    chapters: ["Low Water", "The Audit", "Spring Tide"].map((title, index) =>
      Chapter.build({ title, pages: 20 + 7 * index }),
    ),
  });
  await AudioBook.create({
    title: "Slack Water",
    isbn: "9780000000026",
    published: "2022-09-15",
    price: "24",
    sequelTo: book,
    authors: [author],
    narrator: "Tomas Reyes",
    length: "09:42:00",
    sizeInBytes: 558_000_000n,
  });

  const from = await Branch.create({
    id: "HBR",
    name: "Harbour",
    address: { street: "1 Quay Road", city: "Eastwick" },
  });
  const to = await Branch.create({
    id: "HIL",
    name: "Hillside",
    address: { street: "9 Upper Lane", city: "Eastwick" },
  });
  await Stock.create({ branch: from, book, copies: 3 });
  await Transfer.create({ book, from, to, sent: new Date(), weight: 0.45 });
  await Reader.create({
    name: "Noor Aziz",
    email: "noor@example.com",
    pin: "4711",
    favourites: [book],
  });
}
