import { CounterTable } from '../../base/tables/counter-table.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';
import { Answers } from './answers.ts';

export const MOST_NAMES = 65_536;

const ORIGINS = Object.keys(Origin) as (keyof typeof Origin)[];

export interface KnownName {
  /** Printable. */
  readonly name: string;
  readonly origin: (typeof ORIGINS)[number];
  /** What else the address has been called, if anything, latest first. */
  readonly others?: readonly string[];
}

const ORIGIN = 0;
const MOST_OTHERS = 7;
const SIZE_WORD = 4;

const isSite = (origin: number): boolean => origin === Origin.tls || origin === Origin.dns;

export class NameBook implements NameSink {
  readonly answers = new Answers();
  private readonly table = new CounterTable({ keyWords: 5, counters: 1 }, MOST_NAMES);
  private readonly names: (string | undefined)[] = [undefined];

  private readonly others: (string[] | undefined)[] = [undefined];

  constructor() {
    this.table.observe({
      added: () => undefined,
      removing: (slot) => (this.names[slot] = this.others[slot] = undefined),
    });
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
    if (name === undefined) return undefined;
    const [origin, others] = [ORIGINS[this.table.counter(slot, ORIGIN)], this.others[slot]];
    return others ? { name, origin, others } : { name, origin };
  }

  someName(test: (name: string) => boolean): boolean {
    return this.names.some((name) => name !== undefined && test(name));
  }

  write(draft: Draft, origin: number): void {
    if (this.isAimedAtNobody()) return;
    const name = draft.toString();
    if (origin === Origin.dns) this.answers.note(this.table.key, name);
    this.writeText(name, origin);
  }

  writeText(name: string, origin: number): void {
    const { table, names, others } = this;
    if (this.isAimedAtNobody()) return;
    const slot = table.touch(0, 0);
    if (slot === others.length) others.push(undefined);
    const earlier = names[slot];
    const earlierOrigin = table.counter(slot, ORIGIN);
    const isWeaker = earlier !== undefined && origin < earlierOrigin;
    if (!isWeaker) {
      names[slot] = name;
      table.set(slot, ORIGIN, origin);
    }
    // A server has many names at once, where a machine that announces a new one has been renamed.
    if (earlier === undefined || earlier === name || !isSite(origin) || !isSite(earlierOrigin)) return;
    const other = isWeaker ? name : earlier;
    if (others[slot]?.[0] === other) return;
    const rest = others[slot]?.filter((one) => one !== name && one !== earlier) ?? [];
    others[slot] = [other, ...rest.slice(0, MOST_OTHERS - 1)];
  }

  /** Blocking resolvers answer with the unspecified or a loopback address, which must not take the blocked name. */
  private isAimedAtNobody(): boolean {
    const { key } = this.table;
    if (key[SIZE_WORD] === 4) return key[0] === 0 || key[0] >>> 24 === 127;
    return (key[0] | key[1] | key[2] | (key[3] & ~1)) === 0;
  }
}
