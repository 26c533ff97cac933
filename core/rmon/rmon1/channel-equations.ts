import { isDeepStrictEqual } from 'node:util';
import type { Directory } from '../../decode/directory/directory.ts';
import { parseEquation } from '../../equation/equation.ts';
import { type ChannelPlan, planChannel } from '../../equation/channel.ts';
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

/** Starts the channelDescription of a channel whose rows are only a wider match. Without it, the rows alone decide. */
export const IN_SOFTWARE = 'Rows narrowed in software to: ';

function planOf(text: string, directory: Directory, onEthernet: boolean): ChannelPlan | undefined {
  try {
    return planChannel(parseEquation(text, directory), directory, onEthernet);
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

export interface ChannelMeaning {
  readonly text: string;
  /** The rows are only a wider match, and the equation decides among the frames that pass them. */
  readonly inSoftware: boolean;
}

/** Shows a channel as the equation that it was made from for as long as its rows agree, and otherwise as its rows. */
export class ChannelEquations {
  private readonly typed: Section<Texts>;
  private readonly shown = new Map<number, ChannelMeaning & { rows: ChannelRows; isMarked: boolean }>();

  constructor(private readonly context: GroupContext) {
    this.typed = context.store.section('channelEquations', { parse }, {});
  }

  /** channelDescription is too short for some equations, and managers may change it. */
  remember(channel: number, text: string | undefined): void {
    const others = Object.entries(this.typed.get()).filter(([index]) => Number(index) !== channel);
    this.typed.set(Object.fromEntries(text ? [...others, [channel, text]] : others));
    this.shown.delete(channel);
  }

  meaningOf(channel: number, rows: ChannelRows, isMarked: boolean, onEthernet: boolean): ChannelMeaning {
    const known = this.shown.get(channel);
    if (known && known.isMarked === isMarked && isDeepStrictEqual(known.rows, rows)) {
      // The same arrays compare at once the next time.
      known.rows = rows;
      return known;
    }
    const { directory } = this.context;
    const typed = this.typed.get()[channel] ?? '';
    const plan = planOf(typed, directory, onEthernet);
    const agrees = isDeepStrictEqual(plan?.channel, rows) && (isMarked || !plan?.whyWider);
    const text = agrees ? typed : describeRows(rows, directory, onEthernet);
    const meaning = { rows, isMarked, text, inSoftware: agrees && plan?.whyWider !== undefined };
    this.shown.set(channel, meaning);
    return meaning;
  }
}
