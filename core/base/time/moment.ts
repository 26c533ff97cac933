import { UsageError } from '../errors.ts';

const SPAN = /^(\d+(?:\.\d+)?)([smhdw])$/;
const MILLISECONDS: Readonly<Record<string, number>> = { s: 1e3, m: 60e3, h: 3600e3, d: 86_400e3, w: 604_800e3 };
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/;

/** Milliseconds since 1970 for an ISO date or time, which is local unless it has a zone, or for a span back from now. */
function parseMoment(text: string): number {
  const span = SPAN.exec(text);
  if (span) return Date.now() - Number(span[1]) * MILLISECONDS[span[2]];
  const [, date, time = '00:00', zone = ''] = ISO.exec(text) ?? [];
  const moment = Date.parse(`${date}T${time}${zone}`);
  // Date.parse takes 31 February for a day in March.
  if (Number.isNaN(moment) || !new Date(date).toJSON().startsWith(date))
    throw new UsageError(
      `${text} is no time. Write 2024-05-01, 2024-05-01T14:30, 2024-05-01T14:30:00Z, or 2h for two hours ago.`,
    );
  return moment;
}

/** For the flags --from and --to. */
export function parseRange({ from, to }: { from?: string; to?: string }): { from: number; to: number } | undefined {
  if (from === undefined && to === undefined) return undefined;
  const range = {
    from: from === undefined ? -Infinity : parseMoment(from),
    to: to === undefined ? Infinity : parseMoment(to),
  };
  if (range.from >= range.to) throw new UsageError('--from must be earlier than --to.');
  return range;
}
