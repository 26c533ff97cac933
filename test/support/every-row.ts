import { APM_ROWS } from './apm-rows.ts';
import { SWITCHING_ROWS } from './switching-rows.ts';

type Words = (string | number)[];

/** snmpset's words for row 7 of a table: numbers are integers, and text is an OID. */
const row = (prefix: string, columns: Record<string, string | number>, index = '7'): Words =>
  Object.entries(columns).flatMap(([column, value]) => [
    `${prefix}${column}.${index}`,
    typeof value === 'number' ? 'i' : 'o',
    value,
  ]);

const [VALID, ACTIVE, CREATE_AND_GO, CREATE_AND_WAIT] = [1, 1, 4, 5];

/** One report ranked by a 32-bit counter and one by a 64-bit counter, since each kind has a table of its own. */
const reports = (prefix: string, parent: string, status: number, wideRateBase: number): Words[] =>
  [1, wideRateBase].map((RateBase, i) =>
    row(prefix, { [parent]: 1, RateBase, TimeRemaining: 200, Status: status }, String(7 + i)),
  );

/** snmpset's words, a request each, that give a row to every table that has none by default. Send them before any frame. */
export const EVERY_ROW: Words[] = [
  row('event', { Type: 2, Status: VALID }),
  row('alarm', { Variable: 'etherStatsPkts.1', Interval: 10, RisingThreshold: 1, RisingEventIndex: 7, Status: VALID }),
  row('hcAlarm', { Variable: 'ifHCInOctets.1', Interval: 10, Status: CREATE_AND_GO }),
  [
    ...row('filter', { ChannelIndex: 7, Status: VALID }),
    ...row('channel', { IfIndex: 1, DataControl: 1, Status: VALID }),
  ],
  row('bufferControl', { ChannelIndex: 7, Status: VALID }),
  ...reports('hostTopN', 'HostIndex', VALID, 8),
  ...reports('nlMatrixTopNControl', 'MatrixIndex', CREATE_AND_GO, 3),
  ...reports('alMatrixTopNControl', 'MatrixIndex', CREATE_AND_GO, 5),
  row('usrHistoryControl', { Objects: 1, Interval: 10, Status: CREATE_AND_WAIT }),
  row('usrHistoryObject', { Variable: 'ifHCInOctets.1' }, '7.1'),
  row('usrHistoryControl', { Status: ACTIVE }),
  [
    'trapDestAddress.7',
    'x',
    '7f0000010009',
    'trapDestCommunity.7',
    's',
    'traps',
    ...row('trapDest', { Protocol: 1, Status: CREATE_AND_WAIT }),
  ],
  row('remoraMeter', { DataSource: 'ifIndex.1', Status: CREATE_AND_GO }),
  ...SWITCHING_ROWS,
  ...APM_ROWS,
];
