import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { SNMPV2_MIB } from '../../../mibs/snmpv2-mib.ts';
import { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import type { GroupContext } from '../context.ts';

const { trapDestTable } = RMON2_MIB.tables;
const { snmpEnableAuthenTraps } = SNMPV2_MIB.scalars;
const { ip } = trapDestTable.columns.trapDestProtocol.syntax.labels;
const { enabled, disabled } = snmpEnableAuthenTraps.syntax.labels;

/** Every notification may go to every row. */
const MAX_ROWS = 64;
/** The standard's IPv4 address and port, and the same for IPv6. */
const ADDRESS_LENGTHS = [6, 18];

export interface TrapDestination {
  readonly endpoint: { readonly host: string; readonly port: number };
  readonly community: Uint8Array;
}

export interface TrapDestinations {
  active(): TrapDestination[];
  readonly authenticationTraps: boolean;
}

const endpointOf = (octets: Uint8Array): TrapDestination['endpoint'] => ({
  host: formatAddress(octets.subarray(0, -2)),
  port: Buffer.from(octets).readUInt16BE(octets.length - 2),
});

/** What managers can set about notifications: trapDestTable (RFC 4502) and snmpEnableAuthenTraps (RFC 3418). */
export function trapDestinations(context: GroupContext): TrapDestinations {
  const control = new ControlTable(context, {
    table: trapDestTable,
    maxRows: MAX_ROWS,
    defaults: { trapDestProtocol: ip },
    secret: ['trapDestCommunity'],
    check: {
      trapDestProtocol(protocol) {
        if (protocol !== ip) throw new SetError('wrongValue', 'trapDestProtocol must be ip');
      },
      trapDestAddress(octets) {
        if (!ADDRESS_LENGTHS.includes(octets.length)) {
          throw new SetError('wrongLength', 'trapDestAddress must be an IP address and then a port: 6 or 18 octets');
        }
        if (endpointOf(octets).port === 0) throw new SetError('wrongValue', 'trapDestAddress must not have port 0');
      },
    },
    start: ({ settings }) => ({
      endpoint: endpointOf(settings.trapDestAddress),
      community: settings.trapDestCommunity,
    }),
  });

  const group = { active: () => control.states(), authenticationTraps: false };
  context.registry.scalar(snmpEnableAuthenTraps, () => (group.authenticationTraps ? enabled : disabled), {
    apply: (value) => (group.authenticationTraps = value === enabled),
  });
  return group;
}
