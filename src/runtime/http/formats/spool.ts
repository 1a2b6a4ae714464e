import { randomUUID } from "node:crypto";
import { open, rm, type FileHandle } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";

const MAX_IN_MEMORY = 2 * 1024 * 1024;
const READ_AT_ONCE = 64 * 1024;

/** Bytes that wait to be sent: the first in memory, the rest in a temporary file. One writer, one reader. */
export class Spool {
  private readonly chunks: Uint8Array[] = [];
  private inMemory = 0;
  private file?: FileHandle;
  private written = 0;
  private taken = 0;

  async add(chunk: Uint8Array): Promise<void> {
    if (this.taken === this.written && this.inMemory < MAX_IN_MEMORY) {
      this.chunks.push(chunk);
      this.inMemory += chunk.length;
      return;
    }
    this.file ??= await namelessFile();
    await this.file.appendFile(chunk);
    this.written += chunk.length;
  }

  get isEmpty(): boolean {
    return this.chunks.length === 0 && this.taken === this.written;
  }

  /** The oldest bytes. There must be some. */
  async take(): Promise<Uint8Array> {
    const first = this.chunks.shift();
    if (first) {
      this.inMemory -= first.length;
      return first;
    }
    const buffer = Buffer.alloc(Math.min(READ_AT_ONCE, this.written - this.taken));
    const read = await this.file?.read(buffer, 0, buffer.length, this.taken);
    if (!read?.bytesRead) throw new Error("The temporary file of a download has been cut short.");
    this.taken += read.bytesRead;
    return buffer.subarray(0, read.bytesRead);
  }

  async close(): Promise<void> {
    await this.file?.close();
  }
}

/** Removed at once, so that nothing is left behind however the process ends. */
async function namelessFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `sangreal-${randomUUID()}`);
  const file = await open(path, "ax+", 0o600);
  await rm(path);
  return file;
}
