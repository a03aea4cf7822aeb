import { open } from 'node:fs/promises';

/** Batches of results, one to a line of a file that only grows. */
export class Journal {
  #file;
  #length;

  constructor(file, length) {
    this.#file = file;
    this.#length = length;
  }

  /** Returns the journal, and the batches that it already holds. */
  static async open(path) {
    const file = await open(path, 'a+');
    try {
      const bytes = await file.readFile();
      // A crash may leave half a line at the end. Its sender was never told that it was kept.
      const length = bytes.lastIndexOf('\n') + 1;
      const lines = bytes.toString('utf8', 0, length).split('\n').slice(0, -1);
      const batches = lines.map((line, k) => parseBatch(line, `${path}, line ${k + 1}`));
      return { journal: new Journal(file, length), batches };
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  /** Resolves once the batch is on the disk. Call it for one batch at a time. */
  async write(batch) {
    const line = Buffer.from(`${JSON.stringify(batch)}\n`);
    await this.#file.truncate(this.#length); // Whatever a crash or a failed write left.
    await this.#file.appendFile(line);
    await this.#file.datasync();
    this.#length += line.length;
  }

  close() {
    return this.#file.close();
  }
}

function parseBatch(line, place) {
  try {
    const batch = JSON.parse(line);
    if (!Array.isArray(batch.comparisons)) throw new Error('It has no comparisons.');
    return batch;
  } catch (cause) {
    throw new Error(`${place} is not a batch of results.`, { cause });
  }
}
