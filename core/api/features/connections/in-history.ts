import type { ConnectionRow } from '../../../analysis/connections/columns.ts';
import { columnIs, type Condition } from '../../../analysis/connections/condition.ts';
import type { HistoryProcess } from '../../../history/process/client.ts';
import type { KeptConnection } from '../../../history/queries/connections.ts';
import type { Axis, Counts } from '../../../history/queries/series.ts';
import { MINUTE, widened } from '../../../history/time.ts';
import { GROUPINGS, keyOf } from './groupings.ts';
import { equationOf } from './narrowing.ts';
import { sumOf } from './parts.ts';
import type { Question } from './question.ts';
import type { Curve, Listed, Listing, TimeRange, Total, Usage } from './usage.ts';

/** A page lists the largest so many, and sums the rest. `remora connections` gives them all. */
const MOST_LISTED = 1000;
const POINTS = 300;

function listed(kept: KeptConnection): Listed {
  const { start, end, transport, client, server, clientPort, serverPort } = kept;
  const row: Partial<ConnectionRow> = {
    ...(kept as Omit<ConnectionRow, 'start' | 'end'> & KeptConnection),
    start: new Date(start).toJSON(),
    end: new Date(end).toJSON(),
  };
  const ports = transport === 'tcp' || transport === 'udp' ? [clientPort, serverPort] : [];
  return {
    key: [start, transport, client, clientPort, server, serverPort, kept.source].join(' '),
    connections: 1,
    packets: kept.clientPackets + kept.serverPackets,
    octets: kept.clientOctets + kept.serverOctets,
    sent: kept.clientOctets,
    rate: 0,
    value: (column) => row[column] ?? null,
    equation: () =>
      [
        equationOf({ conversation: `${client} ${server}` }, ''),
        ...ports.flatMap((port) => (port === null ? [] : `${transport}.port == ${port}`)),
      ].join(' and '),
  };
}

function curveOf({ times, capturedMs }: Axis, packets: Counts, octets: Counts): Curve {
  const perSecond = (count: number | null, at: number): number | null =>
    count === null || capturedMs[at] === 0 ? null : (1000 * count) / capturedMs[at];
  const sum = (counts: Counts): number => counts.reduce((all: number, count) => all + (count ?? 0), 0);
  const steps = times.map((time, at) => {
    const octetRate = perSecond(octets[at], at);
    return { time, bitRate: octetRate === null ? null : 8 * octetRate, packetRate: perSecond(packets[at], at) };
  });
  return { steps, packets: sum(packets), octets: sum(octets), seconds: sum(capturedMs) / 1000 };
}

/** A stretch of the history, in whole minutes. Where several interfaces are captured, of the chosen one alone. */
export function inHistory(history: Pick<HistoryProcess, 'ask'>, question: Question, asked: TimeRange): Usage {
  const { sources } = question.session.probe;
  const chosen = sources.captured().length > 1 ? sources.get(question.source) : undefined;
  const source = chosen?.kind === 'vlan' ? undefined : chosen?.link.name;
  const of = [question.where ?? [], source === undefined ? [] : columnIs('source', source)].flat();
  const where: Condition = { kind: 'all', of };
  const range = widened(asked, MINUTE);

  async function curve(): Promise<Curve> {
    if (question.where) {
      const { lines, ...axis } = await history.ask('series', { range, source, where, points: POINTS });
      return curveOf(axis, lines[0].packets, lines[0].octets);
    }
    const { packets, inOctets, outOctets, ...axis } = await history.ask('curve', { range, source, points: POINTS });
    const octets = inOctets.map((octets, at) => (octets === null ? null : octets + (outOctets[at] ?? 0)));
    return curveOf(axis, packets, octets);
  }

  async function listing<Item extends Total>(items: Item[], countsTwice = false): Promise<Listing<Item>> {
    const { packets, octets } = await curve();
    const listedSum = countsTwice ? { packets, octets } : sumOf(items);
    const rest = { packets: Math.max(0, packets - listedSum.packets), octets: Math.max(0, octets - listedSum.octets) };
    return { items, total: { packets, octets }, rest };
  }

  return {
    curve,
    async groups(by) {
      const { columns } = GROUPINGS[by];
      const { rows } = await history.ask('groups', { range, where, by: columns, top: MOST_LISTED });
      const groups = rows.map((row) => {
        const { connections, packets, octets, sentOctets: sent } = row;
        const values = columns.map((column) => row[column] ?? null);
        return { key: keyOf(by, values), values, connections, packets, octets, sent, rate: 0 };
      });
      return listing(groups, by === 'host');
    },
    connections: async () =>
      listing((await history.ask('connections', { range, where, top: MOST_LISTED })).map(listed)),
  };
}
