import { printable } from '../../base/text/printable.ts';
import type { Row } from '../../history/tables.ts';
import { watchedBy } from '../../rmon/meters/watched.ts';
import { eventName, type LogEntry, summaryOf } from '../../rmon/rmon1/event.ts';
import type { Probe } from '../probe.ts';

export const timeOf = ({ clock }: Probe, { ticks }: LogEntry): number => Math.floor(clock.wallTime(ticks));

/** An entry of the log, in words that outlast the rows that it refers to. */
export function eventRow(probe: Probe, event: number, entry: LogEntry): Row<'events'> {
  const { measurement } = entry;
  const subject = measurement && watchedBy(probe.groups.meters, measurement.settings.variable)?.subject;
  return {
    time: timeOf(probe, entry),
    event,
    name: eventName(probe.groups.events, event),
    cause: measurement?.crossing ?? 'match',
    description: printable(entry.description),
    summary: printable(summaryOf(probe.registry, entry)),
    file: entry.file ?? null,
    intervalSeconds: measurement?.settings.interval ?? null,
    subjectKind: subject?.value ? subject.kind : null,
    subject: subject?.value ? printable(subject.value) : null,
  };
}
