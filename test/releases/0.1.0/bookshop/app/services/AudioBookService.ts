import { Service, type Id, type Page, type PageQuery } from "sangreal";
import { AudioBook } from "../domain/AudioBook.js";

/** Rules that reach beyond one record belong here. Each async method is a transaction. */
export class AudioBookService extends Service {
  list(query: PageQuery<AudioBook>): Promise<Page<AudioBook>> {
    return AudioBook.page({ ...query, include: ["author"] });
  }

  get(id: Id | undefined): Promise<AudioBook | null> {
    return AudioBook.get(id, { include: ["author"] });
  }

  async save(audioBook: AudioBook): Promise<AudioBook> {
    return audioBook.save();
  }

  async delete(audioBook: AudioBook): Promise<void> {
    return audioBook.delete();
  }
}
