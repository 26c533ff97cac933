import { REMORA_MIB } from '../../../mibs/remora-mib.ts';
import type { Connection } from '../../analysis/connections/connection.ts';
import type { Connections } from '../../analysis/connections/table.ts';
import { firstWhere } from '../../base/tables/search.ts';
import { printable } from '../../base/text/printable.ts';
import { MILLISECOND, ticksOf } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { type Rows, walked } from '../mib/rows.ts';

const { remoraConnTable } = REMORA_MIB.tables;
const State = remoraConnTable.columns.remoraConnState.syntax.labels;
const { ipv4, ipv6 } = remoraConnTable.columns.remoraConnAddressType.syntax.labels;

const MAX_INDEX = 2 ** 32 - 1;
/** A table of this size is put in order for every new connection. A larger one may lag, so that a walk stays cheap. */
const ALWAYS_FRESH = 1000;
const MAX_SHARE_OF_TIME = 0.05;

const indexOf = ({ serial }: Connection): number => ((serial - 1) % MAX_INDEX) + 1;

function connectionRows(connections: Connections, keepsEnded: boolean): Rows<Connection> {
  const shows = ({ isLive }: Connection): boolean => isLive || keepsEnded;
  let sorted: readonly Connection[] = [];
  let [serial, freshUntil] = [0, 0];

  function from(index: number): Connection | undefined {
    if (serial !== connections.serial && (sorted.length < ALWAYS_FRESH || performance.now() > freshUntil)) {
      const began = performance.now();
      serial = connections.serial;
      sorted = (keepsEnded ? connections.all() : connections.live).toSorted((a, b) => indexOf(a) - indexOf(b));
      freshUntil = began + (performance.now() - began) / MAX_SHARE_OF_TIME;
    }
    let position = firstWhere(sorted.length, (i) => indexOf(sorted[i]) >= index);
    while (position < sorted.length && !shows(sorted[position])) position++;
    return sorted[position];
  }

  return walked({
    get(index) {
      const row = index.length === 1 ? from(index[0]) : undefined;
      return row && indexOf(row) === index[0] ? row : undefined;
    },
    next(after) {
      const row = from((after[0] ?? 0) + 1);
      return row && { index: [indexOf(row)], row };
    },
  });
}

/** A view of the table of connections. A file has no present, so its ended connections are shown too. */
export function connectionGroup({ registry, sources }: GroupContext, connections: Connections): void {
  registry.table(
    remoraConnTable,
    connectionRows(connections, !sources.liveTime),
    {
      remoraConnIfIndex: ({ source }) => source,
      remoraConnTransport: ({ ipProtocol }) => ipProtocol,
      remoraConnAddressType: ({ ipVersion }) => (ipVersion === 4 ? ipv4 : ipv6),
      remoraConnClient: (connection) => connection.address('client'),
      remoraConnClientPort: ({ clientPort }) => Math.max(0, clientPort),
      remoraConnServer: (connection) => connection.address('server'),
      remoraConnServerPort: ({ serverPort }) => Math.max(0, serverPort),
      remoraConnVlan: ({ vlan }) => vlan,
      remoraConnState: ({ state }) => State[state],
      remoraConnApplication: ({ application }) => application,
      remoraConnDuration: ({ start, end }) => ticksOf(Math.round((end - start) * MILLISECOND)),
      remoraConnClientPkts: ({ clientPackets }) => clientPackets,
      remoraConnClientOctets: ({ clientOctets }) => clientOctets,
      remoraConnServerPkts: ({ serverPackets }) => serverPackets,
      remoraConnServerOctets: ({ serverOctets }) => serverOctets,
      remoraConnRate: (connection) => Math.round(connection.rateAt(connections.now) / 1000),
      remoraConnRoundTrip: ({ roundTrip }) => roundTrip ?? 0,
      remoraConnRetransmissions: ({ troubles }) => troubles.retransmissions,
      remoraConnSite: ({ site }) => site ?? '',
      remoraConnProgram: ({ program }) => printable(program?.name ?? ''),
      remoraConnProcess: ({ program }) => program?.pid ?? 0,
      remoraConnUser: ({ program }) => printable(program?.user ?? ''),
    },
    { secret: ['remoraConnSite', 'remoraConnProgram', 'remoraConnProcess', 'remoraConnUser'] },
  );
}
