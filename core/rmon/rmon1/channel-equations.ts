import { isDeepStrictEqual } from 'node:util';
import type { Directory } from '../../decode/directory/directory.ts';
import { parseEquation } from '../../equation/equation.ts';
import { compileRows } from '../../equation/rows/compile.ts';
import { describeRows } from '../../equation/rows/describe.ts';
import type { ChannelRows } from '../../equation/rows/filter-row.ts';
import { UserError } from '../../base/errors.ts';
import type { Section } from '../../base/sections.ts';
import type { GroupContext } from '../context.ts';

type Texts = Readonly<Record<string, string>>;

function parse(value: unknown): Texts {
  if (typeof value === 'object' && value && Object.values(value).every((text) => typeof text === 'string')) {
    return value as Texts;
  }
  throw new Error('not equations by channel');
}

function compilesTo(text: string, rows: ChannelRows, directory: Directory, onEthernet: boolean): boolean {
  try {
    return isDeepStrictEqual(compileRows(parseEquation(text, directory), directory, onEthernet), rows);
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** Shows a channel as the equation that it was made from for as long as its rows agree, and otherwise as its rows. */
export class ChannelEquations {
  private readonly typed: Section<Texts>;
  private readonly shown = new Map<number, { rows: ChannelRows; text: string }>();

  constructor(private readonly context: GroupContext) {
    this.typed = context.store.section('channelEquations', { parse }, {});
  }

  /** channelDescription is too short for some equations, and managers may change it. */
  remember(channel: number, text: string | undefined): void {
    const others = Object.entries(this.typed.get()).filter(([index]) => Number(index) !== channel);
    this.typed.set(Object.fromEntries(text ? [...others, [channel, text]] : others));
    this.shown.delete(channel);
  }

  textOf(channel: number, rows: ChannelRows, onEthernet: boolean): string {
    const known = this.shown.get(channel);
    if (known && isDeepStrictEqual(known.rows, rows)) {
      // The same arrays compare at once the next time.
      known.rows = rows;
      return known.text;
    }
    const { directory } = this.context;
    const typed = this.typed.get()[channel] ?? '';
    const text = compilesTo(typed, rows, directory, onEthernet) ? typed : describeRows(rows, directory, onEthernet);
    this.shown.set(channel, { rows, text });
    return text;
  }
}
