import { column, defineModule } from './module.ts';
import { integer, ipAddress } from './syntax.ts';

const deprecated = { status: 'deprecated' } as const;

/** Only the table by which discovery tools match a device's addresses to its interfaces. */
export const IP_MIB = defineModule({
  name: 'IP-MIB',
  identity: 'ipMIB',
  nodes: {
    ip: '1.3.6.1.2.1.4',
    ipMIB: '1.3.6.1.2.1.48',
  },
  scalars: {},
  tables: {
    ipAddrTable: {
      at: 'ip.20',
      entry: 'ipAddrEntry',
      index: ['ipAdEntAddr'],
      ...deprecated,
      columns: {
        ipAdEntAddr: column(1, ipAddress, 'read-only', deprecated),
        ipAdEntIfIndex: column(2, integer([1, 2147483647]), 'read-only', deprecated),
        ipAdEntNetMask: column(3, ipAddress, 'read-only', deprecated),
        ipAdEntBcastAddr: column(4, integer([0, 1]), 'read-only', deprecated),
        ipAdEntReasmMaxSize: column(5, integer([0, 65535]), 'read-only', deprecated),
      },
    },
  },
  notifications: {},
});
