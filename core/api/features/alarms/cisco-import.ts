import { UserError } from '../../../base/errors.ts';
import { Startup } from '../../../rmon/patterns/threshold.ts';
import { describeVariable } from '../../../rmon/patterns/variable.ts';
import { SetError } from '../../../rmon/mib/set-error.ts';
import type { Assignment } from '../../../rmon/mib/transaction.ts';
import type { Probe } from '../../../probe/probe.ts';
import { WINDOW_OWNER } from '../tables/edit.ts';
import { alarmAssignments, bySide, tableFor, type AlarmSettings } from './alarm-rows.ts';
import { readCiscoLine, type AlarmLine, type EventLine } from './cisco-lines.ts';
import { eventAssignments } from './event-rows.ts';
import { parseVariable } from './variables.ts';

interface Imported {
  readonly alarms: number;
  readonly events: number;
  /** Lines of other commands. */
  readonly skipped: number;
}

const lineError = (number: number, { message }: Error): UserError =>
  new UserError(`Line ${number}: ${message.replace(/^the /, 'The ').replace(/\.?$/, '.')} Nothing was imported.`);

function atLine<Result>(number: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof UserError ? lineError(number, error) : error;
  }
}

/** The rows of an import, each under the number that its line gives it. */
class Rows {
  private readonly taken = new Set<string>();

  constructor(
    private readonly probe: Probe,
    private readonly newEvents: ReadonlySet<number>,
  ) {}

  event({ index, log, trap, description = '', owner = WINDOW_OWNER }: EventLine): Assignment[] {
    const { registry, groups } = this.probe;
    this.claim('Event', groups.events.control, index);
    const settings = { description, log, trap: trap !== undefined, desktop: false, owner, community: trap ?? '' };
    return eventAssignments(registry, index, settings);
  }

  alarm(line: AlarmLine): Assignment[] {
    const { registry, groups } = this.probe;
    const { index, interval, isDelta, sides, owner = WINDOW_OWNER } = line;
    const variable = parseVariable(registry, line.variable);
    if (typeof registry.get(variable) === 'string') {
      const name = describeVariable(registry, variable);
      throw new UserError(`The probe has no variable ${name}. Its interface numbers are on the Interfaces page.`);
    }
    const events = bySide((side) => sides[side].event);
    for (const event of Object.values(events)) {
      if (event > 0 && !this.newEvents.has(event) && !groups.events.control.row(event))
        throw new UserError(`There is no event ${event}. Paste its “rmon event” line too.`);
    }
    const thresholds = bySide((side) => sides[side].threshold);
    const settings: AlarmSettings = { variable, interval, isDelta, startup: Startup.either, thresholds, events, owner };
    const table = line.table === 'hcAlarm' ? line.table : tableFor(registry, settings);
    if (table === 'alarm') this.claim('Alarm', groups.alarms, index);
    else this.claim('High-capacity alarm', groups.hcAlarms, index);
    return alarmAssignments(registry, { table, index }, 'create', settings);
  }

  private claim(kind: string, table: { readonly name: string; row(index: number): unknown }, index: number): void {
    const name = `${kind} ${index}`;
    if (table.row(index)) throw new UserError(`${name} exists already. Delete it, or give this one another number.`);
    if (this.probe.hasSaved(table.name, index))
      throw new UserError(`${name} has been made on another file. Give this one another number.`);
    if (this.taken.has(name)) throw new UserError(`${name} is defined twice.`);
    this.taken.add(name);
  }
}

/** All lines make one SET. */
export function importCisco(probe: Probe, text: string): Imported {
  const lines = text
    .split(/\r\n?|\n/)
    .flatMap((line, position) => (/^\s*(!|$)/.test(line) ? [] : { line, number: position + 1 }));
  const commands = lines.flatMap(({ line, number }) => {
    const command = atLine(number, () => readCiscoLine(line));
    return command ? { command, number } : [];
  });
  if (commands.length === 0) throw new UserError('No line starts with “rmon alarm” or “rmon event”.');

  const events = new Set(commands.flatMap(({ command }) => (command.table === 'event' ? command.index : [])));
  const rows = new Rows(probe, events);
  const varbinds = commands.flatMap(({ command, number }) =>
    atLine(number, () => (command.table === 'event' ? rows.event(command) : rows.alarm(command))).map((assignment) => ({
      assignment,
      number,
    })),
  );
  try {
    probe.registry.set(varbinds.map(({ assignment }) => assignment));
  } catch (error) {
    const isOfLine = error instanceof SetError && error.status !== 'commitFailed';
    throw isOfLine ? lineError(varbinds[error.index - 1].number, error) : error;
  }
  return { alarms: commands.length - events.size, events: events.size, skipped: lines.length - commands.length };
}
