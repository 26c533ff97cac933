import { SnmpAdminString, ZeroBasedCounter64 } from './conventions.ts';
import { column, defineModule } from './module.ts';
import { REMORA_ROOT } from './remora-root.ts';
import { enumeration } from './syntax.ts';

/** What a poller that keeps time series needs, and the standard tables don't give it. */
export const REMORA_TOTALS_MIB = defineModule({
  name: 'REMORA-TOTALS-MIB',
  identity: 'remoraTotalsMIB',
  nodes: {
    remoraTotalsMIB: `${REMORA_ROOT}.3`,
    remoraTotalsObjects: 'remoraTotalsMIB.1',
  },
  scalars: {},
  tables: {
    remoraProtocolTable: {
      at: 'remoraTotalsObjects.1',
      entry: 'remoraProtocolEntry',
      index: ['protocolDistControlIndex', 'protocolDirLocalIndex'],
      description: 'Names the rows of protocolDistStatsTable, so that a poller need not walk the whole directory.',
      columns: {
        remoraProtocolPath: column(1, SnmpAdminString, 'read-only', {
          description: 'The layers of the protocol, from the base up, such as any.ip.tcp.http.',
        }),
      },
    },
    remoraAppTable: {
      at: 'remoraTotalsObjects.2',
      entry: 'remoraAppEntry',
      index: ['ifIndex', 'apmAppDirAppLocalIndex'],
      description:
        'Running totals of the transaction-oriented measurements of APM-MIB, whose reports get a new index every ' +
        'interval. A row appears with the first transaction, and goes when apmAppDirConfig is set to off.',
      columns: {
        remoraAppName: column(1, SnmpAdminString, 'read-only', {
          description: 'The name of the application. Its IPv4 and IPv6 rows have the same.',
        }),
        remoraAppKind: column(2, enumeration({ protocol: 1, verb: 2, learned: 3, page: 4 }), 'read-only', {
          description: 'The transactions of a verb or a page also count in the row of their protocol.',
        }),
        remoraAppTransactions: column(3, ZeroBasedCounter64, 'read-only', {
          description: 'The transactions that have ended, with or without success.',
        }),
        remoraAppSuccesses: column(4, ZeroBasedCounter64, 'read-only', {
          description: 'The transactions that have succeeded.',
        }),
        remoraAppResponseTime: column(5, ZeroBasedCounter64, 'read-only', {
          units: 'microseconds',
          description: 'The sum of the response times of the transactions that have succeeded.',
        }),
      },
    },
  },
  notifications: {},
});
