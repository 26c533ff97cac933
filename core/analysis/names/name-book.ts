import { CounterTable } from '../../base/tables/counter-table.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';

export const MOST_NAMES = 65_536;

const ORIGINS = Object.keys(Origin) as (keyof typeof Origin)[];

export interface KnownName {
  /** Printable. */
  readonly name: string;
  readonly origin: (typeof ORIGINS)[number];
}

const ORIGIN = 0;
const HASH = 1;
const SIZE_WORD = 4;

export class NameBook implements NameSink {
  private readonly table = new CounterTable({ keyWords: 5, counters: 2 }, MOST_NAMES);
  private readonly names: (string | undefined)[] = [undefined];

  constructor() {
    this.table.observe({ added: () => undefined, removing: (slot) => (this.names[slot] = undefined) });
  }

  aim(octets: ArrayLike<number>, start = 0, size = octets.length): this {
    const { key } = this.table;
    key[0] = key[1] = key[2] = key[3] = 0;
    for (let i = 0; i < size && i < 16; i++) key[i >> 2] |= octets[start + i] << (24 - 8 * (i & 3));
    key[SIZE_WORD] = size;
    return this;
  }

  /** At the address in four words of `Frame.addresses`. */
  aimAtWords(words: Int32Array, start: number, size: number): this {
    const { key } = this.table;
    for (let i = 0; i < 4; i++) key[i] = words[start + i];
    key[SIZE_WORD] = size;
    return this;
  }

  read(): KnownName | undefined {
    const slot = this.table.find();
    const name = this.names[slot];
    return name === undefined ? undefined : { name, origin: ORIGINS[this.table.counter(slot, ORIGIN)] };
  }

  someName(test: (name: string) => boolean): boolean {
    return this.names.some((name) => name !== undefined && test(name));
  }

  write(name: Draft, origin: number): void {
    const { table, names } = this;
    if (this.isAimedAtNobody()) return;
    const slot = table.touch(0, 0);
    const isNamed = names[slot] !== undefined;
    if (isNamed && origin < table.counter(slot, ORIGIN)) return;
    if (!isNamed || table.counter(slot, HASH) !== name.hash) names[slot] = name.toString();
    table.set(slot, ORIGIN, origin);
    table.set(slot, HASH, name.hash);
  }

  /** Blocking resolvers answer with the unspecified or a loopback address, which must not take the blocked name. */
  private isAimedAtNobody(): boolean {
    const { key } = this.table;
    if (key[SIZE_WORD] === 4) return key[0] === 0 || key[0] >>> 24 === 127;
    return (key[0] | key[1] | key[2] | (key[3] & ~1)) === 0;
  }
}
