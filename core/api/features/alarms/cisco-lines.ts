// Reads the `rmon alarm` and `rmon event` commands of a Cisco configuration.
import { UserError } from '../../../base/errors.ts';
import type { Crossing } from '../../../rmon/patterns/threshold.ts';
import { MAX_INTEGER32 } from '../../../rmon/mib/values.ts';
import { printable } from '../../../base/text/printable.ts';
import { bySide, type AlarmTable } from './alarm-rows.ts';
import { parseThreshold } from './variables.ts';

const MAX_INDEX = 65535;
const PROMPT = /^\S+#\s*/;
const ALARM_COMMANDS = new Map<string, AlarmTable>([
  ['alarm', 'alarm'],
  ['hc-alarm', 'hcAlarm'],
  ['hc-alarms', 'hcAlarm'],
  ['hcalarm', 'hcAlarm'],
]);
/** These set up the router's own probe, and mean nothing here. */
const OTHER_COMMANDS = ['collection', 'native', 'promiscuous', 'queuesize', 'capture-userdata'];

export interface AlarmLine {
  readonly table: AlarmTable;
  readonly index: number;
  readonly variable: string;
  readonly interval: number;
  readonly isDelta: boolean;
  readonly sides: Readonly<Record<Crossing, { threshold: bigint; event: number }>>;
  readonly owner: string | undefined;
}

export interface EventLine {
  readonly table: 'event';
  readonly index: number;
  readonly log: boolean;
  /** The community. */
  readonly trap?: string;
  readonly description?: string;
  readonly owner?: string;
}

class Words {
  private readonly words: string[];

  constructor(line: string) {
    const text = line.replace(/[“”]/g, '"');
    if (text.split('"').length % 2 === 0) throw new UserError('A quotation mark is not closed.');
    this.words = text.match(/"[^"]*"|[^\s"]+/g) ?? [];
  }

  get next(): string | undefined {
    return this.words.at(0);
  }

  take(what: string, fits: (word: string) => boolean = () => true): string {
    const word = this.words.shift();
    if (word !== undefined && fits(word)) return word.replace(/^"(.*)"$/, '$1');
    throw new UserError(
      `Expected ${what}, but ${word === undefined ? 'the line ends' : `found “${printable(word)}”`}.`,
    );
  }

  keyword(...choices: string[]): string {
    const what = new Intl.ListFormat('en', { type: 'disjunction' }).format(choices);
    return this.take(what, (word) => choices.includes(word.toLowerCase())).toLowerCase();
  }

  number(what: string, min: number, max: number): number {
    const fits = (word: string): boolean => /^\d+$/.test(word) && Number(word) >= min && Number(word) <= max;
    return Number(this.take(`${what} from ${min} to ${max}`, fits));
  }
}

function readAlarm(table: AlarmTable, words: Words): AlarmLine {
  const index = words.number('an alarm number', 1, MAX_INDEX);
  const variable = words.take('a variable');
  const interval = words.number('an interval', 1, MAX_INTEGER32);
  const isDelta = words.keyword('delta', 'absolute') === 'delta';
  const sides = bySide((side) => {
    words.keyword(`${side}-threshold`);
    const threshold = parseThreshold(words.take(`the ${side} threshold`), side);
    return { threshold, event: /^\d/.test(words.next ?? '') ? words.number('an event number', 0, MAX_INDEX) : 0 };
  });
  const owner = words.next && words.keyword('owner') && words.take('the owner');
  if (words.next) words.take('the end of the line', () => false);
  return { table, index, variable, interval, isDelta, sides, owner };
}

function readEvent(words: Words): EventLine {
  let event: EventLine = { table: 'event', index: words.number('an event number', 1, MAX_INDEX), log: false };
  while (words.next) {
    const option = words.keyword('log', 'trap', 'description', 'owner');
    event = { ...event, [option]: option === 'log' || words.take(`the ${option === 'trap' ? 'community' : option}`) };
  }
  return event;
}

/** Undefined for any other line of a configuration. */
export function readCiscoLine(line: string): AlarmLine | EventLine | undefined {
  const command = line.trim().replace(PROMPT, '');
  if (/^no\s+rmon\s+(event|\S*alarm)/i.test(command))
    throw new UserError('An import only adds. Delete alarms and events on their pages.');
  if (!/^rmon\s/i.test(command)) return undefined;
  const words = new Words(command);
  words.keyword('rmon');
  const kind = words.next?.toLowerCase() ?? '';
  if (OTHER_COMMANDS.includes(kind)) return undefined;
  const table = ALARM_COMMANDS.get(kind);
  words.take('alarm, hc-alarms or event', () => table !== undefined || kind === 'event');
  return table ? readAlarm(table, words) : readEvent(words);
}
