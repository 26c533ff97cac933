import {
  InetAddress,
  InetAddressType,
  InetPortNumber,
  InterfaceIndex,
  SnmpAdminString,
  ZeroBasedCounter32,
  ZeroBasedCounter64,
} from './conventions.ts';
import { column, defineModule } from './module.ts';
import { REMORA_ROOT } from './remora-root.ts';
import { enumeration, gauge, integer, timeTicks, unsigned } from './syntax.ts';

const WRITERS_ONLY = 'Only credentials that may read packet data see this column.';

export const REMORA_MIB = defineModule({
  name: 'REMORA-MIB',
  identity: 'remoraMIB',
  nodes: {
    remoraMIB: `${REMORA_ROOT}.1`,
    remoraNotifications: 'remoraMIB.0',
    remoraObjects: 'remoraMIB.1',
  },
  scalars: {},
  tables: {
    remoraConnTable: {
      at: 'remoraObjects.1',
      entry: 'remoraConnEntry',
      index: ['remoraConnIndex'],
      description:
        'The current TCP connections, UDP exchanges and other IP conversations. A row goes a while after its ' +
        'connection has closed or fallen silent. For a file, those that have ended stay.',
      columns: {
        remoraConnIndex: column(1, unsigned([1, 4294967295]), 'not-accessible', {
          description: 'Counts from 1 in the order in which connections open, and wraps.',
        }),
        remoraConnIfIndex: column(2, InterfaceIndex, 'read-only', {
          description: 'The interface on which it was seen.',
        }),
        remoraConnTransport: column(3, integer([0, 255]), 'read-only', {
          description: 'The IP protocol number, such as 6 for TCP and 17 for UDP.',
        }),
        remoraConnAddressType: column(4, InetAddressType, 'read-only', {
          description: 'The type of both addresses, which in a tunnel are the innermost.',
        }),
        remoraConnClient: column(5, InetAddress, 'read-only', {
          description: 'The end that opened it, as far as the probe can tell.',
        }),
        remoraConnClientPort: column(6, InetPortNumber, 'read-only', {
          description: '0 where the transport has no ports.',
        }),
        remoraConnServer: column(7, InetAddress, 'read-only', {
          description: 'The other end.',
        }),
        remoraConnServerPort: column(8, InetPortNumber, 'read-only', {
          description: '0 where the transport has no ports.',
        }),
        remoraConnVlan: column(9, integer([0, 4095]), 'read-only', {
          description: 'The VLAN of its first frame, or 0 without a tag.',
        }),
        remoraConnState: column(
          10,
          enumeration({ opening: 1, unanswered: 2, open: 3, closing: 4, closed: 5, reset: 6, refused: 7 }),
          'read-only',
          {
            description: 'Other transports than TCP are unanswered until both ends have sent, and then open.',
          },
        ),
        remoraConnApplication: column(11, SnmpAdminString, 'read-only', {
          description: 'Its name by content and port, such as https, or else its port, such as tcp/7777.',
        }),
        remoraConnDuration: column(12, timeTicks, 'read-only', {
          description: 'The time from its first frame to its latest.',
        }),
        remoraConnClientPkts: column(13, ZeroBasedCounter64, 'read-only', {
          description: 'The packets that the client has sent.',
        }),
        remoraConnClientOctets: column(14, ZeroBasedCounter64, 'read-only', {
          description: 'The octets of the frames that the client has sent, counted as in etherStatsOctets.',
        }),
        remoraConnServerPkts: column(15, ZeroBasedCounter64, 'read-only', {
          description: 'The packets that the server has sent.',
        }),
        remoraConnServerOctets: column(16, ZeroBasedCounter64, 'read-only', {
          description: 'The octets of the frames that the server has sent, counted as in etherStatsOctets.',
        }),
        remoraConnRate: column(17, gauge(), 'read-only', {
          units: 'kilobits per second',
          description: 'Both directions together, over the last two whole seconds.',
        }),
        remoraConnRoundTrip: column(18, gauge(), 'read-only', {
          units: 'microseconds',
          description: 'The round trip of its handshake, or 0 if none was seen.',
        }),
        remoraConnRetransmissions: column(19, ZeroBasedCounter32, 'read-only', {
          description: 'The TCP segments that either end has sent again.',
        }),
        remoraConnSite: column(20, SnmpAdminString, 'read-only', {
          description: `The name of the server, or empty. ${WRITERS_ONLY}`,
        }),
        remoraConnProgram: column(21, SnmpAdminString, 'read-only', {
          description: `The program that holds it on the host of the probe, or empty. ${WRITERS_ONLY}`,
        }),
        remoraConnProcess: column(22, unsigned(), 'read-only', {
          description: `The process of that program, or 0. ${WRITERS_ONLY}`,
        }),
        remoraConnUser: column(23, SnmpAdminString, 'read-only', {
          description: `The user of that program, or empty. ${WRITERS_ONLY}`,
        }),
      },
    },
  },
  notifications: {
    remoraThresholdCrossing: {
      at: 'remoraNotifications.1',
      objects: ['tcaObject', 'tcaObjectDesc', 'tcaThreshold', 'tcaTimeStamp'],
      description: 'A counter in tcaTable has exceeded its threshold. This stands in for the fyiTrap of Bellcore.',
    },
  },
});
