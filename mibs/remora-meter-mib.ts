import { DataSource, OwnerString, RowStatus, SnmpAdminString, ZeroBasedCounter64 } from './conventions.ts';
import { column, defineModule, scalar } from './module.ts';
import { REMORA_ROOT } from './remora-root.ts';
import { enumeration, gauge, integer } from './syntax.ts';

export const REMORA_METER_MIB = defineModule({
  name: 'REMORA-METER-MIB',
  identity: 'remoraMeterMIB',
  nodes: {
    remoraMeterMIB: `${REMORA_ROOT}.6`,
    remoraMeterObjects: 'remoraMeterMIB.1',
  },
  scalars: {
    remoraNewHosts: scalar('remoraMeterObjects.2', SnmpAdminString, 'accessible-for-notify', {
      description:
        'Follows the usual objects in the rising notification of an alarm on the growth of hostControlTableSize or ' +
        'hlHostControlNlInserts. It names the first hosts that came in the interval.',
    }),
  },
  tables: {
    remoraMeterTable: {
      at: 'remoraMeterObjects.1',
      entry: 'remoraMeterEntry',
      index: ['remoraMeterIndex'],
      description:
        'Counters for one part of the traffic, for alarms to sample. Unlike a row of a host table, a meter is there ' +
        'before its first frame and is never evicted.',
      columns: {
        remoraMeterIndex: column(1, integer([1, 65535]), 'not-accessible', { description: 'Tells meters apart.' }),
        remoraMeterDataSource: column(2, DataSource, 'read-create', { description: 'The interface or VLAN to meter.' }),
        remoraMeterKind: column(
          3,
          enumeration({ link: 1, host: 2, site: 3, program: 4, vlan: 5, equation: 6 }),
          'read-create',
          {
            default: 'link',
            description: 'What remoraMeterSubject names. With link, all the traffic of the data source counts.',
          },
        ),
        remoraMeterSubject: column(4, SnmpAdminString, 'read-create', {
          default: '',
          description:
            'An IP or MAC address, a site together with the names under it, the name of a local program, a VLAN ' +
            'number or an equation. It is hidden from read-only credentials.',
        }),
        remoraMeterInterval: column(5, integer([1, 86400]), 'read-create', {
          units: 'seconds',
          default: 10,
          description: 'How far back remoraMeterResponseTime looks.',
        }),
        remoraMeterOctets: column(6, ZeroBasedCounter64, 'read-only', { description: 'Octets, both ways.' }),
        remoraMeterPkts: column(7, ZeroBasedCounter64, 'read-only', { description: 'Packets, both ways.' }),
        remoraMeterFailures: column(8, ZeroBasedCounter64, 'read-only', {
          description: 'Transactions that timed out, were refused or cut short, or got an error for an answer.',
        }),
        remoraMeterResponseTime: column(9, gauge(), 'read-only', {
          units: 'microseconds',
          description:
            'The mean wait from the end of a request to the start of its answer, over the transactions that ended ' +
            'in the last remoraMeterInterval. It is 0 if there were none.',
        }),
        remoraMeterProblems: column(10, ZeroBasedCounter64, 'read-only', {
          description: 'New findings, such as loss or a slow server. Only the meter of a whole interface counts them.',
        }),
        remoraMeterOwner: column(11, OwnerString, 'read-create', { description: 'Who made the row.' }),
        remoraMeterStatus: column(12, RowStatus, 'read-create', {
          description: 'Only the owner can be changed while the row is active. The counters start when it becomes so.',
        }),
      },
    },
  },
  notifications: {},
});
