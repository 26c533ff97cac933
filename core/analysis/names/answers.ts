import { CounterTable } from '../../base/tables/counter-table.ts';

const MOST_ANSWERS = 65_536;
const [CLIENT, SERVER] = [0, 4];

/** The name for which each client was last given each address. An address is four words of `Frame.addresses`. */
export class Answers {
  private readonly table = new CounterTable({ keyWords: 8, counters: 0 }, MOST_ANSWERS);
  private readonly names: (string | undefined)[] = [undefined];

  /** The client that the next calls are about. */
  aim(words: Int32Array, at: number): this {
    this.put(CLIENT, words, at);
    return this;
  }

  note(server: Int32Array, name: string): void {
    this.put(SERVER, server, 0);
    this.names[this.table.touch(0, 0)] = name;
  }

  read(words: Int32Array, at: number): string | undefined {
    if (this.names.length === 1) return undefined;
    this.put(SERVER, words, at);
    return this.names[this.table.find()];
  }

  private put(place: number, words: Int32Array, at: number): void {
    const { key } = this.table;
    for (let i = 0; i < 4; i++) key[place + i] = words[at + i];
  }
}
