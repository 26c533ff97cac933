import { field, header, type Names } from '../../decode/fields/catalogue.ts';

export const Mode = { client: 3, server: 4, broadcast: 5, control: 6 } as const;
export const MODES: Names = 'reserved,symmetric active,symmetric passive,client,server,broadcast,control,private'.split(
  ',',
);
const LEAPS: Names = { 0: 'None', 1: 'Add a second', 2: 'Drop a second', 3: 'Not synchronized' };

const powerOfTwo = (octet: number): string => `${Number((2 ** ((octet << 24) >> 24)).toPrecision(4))} s`;
const fixedPoint = (value: number): string => `${((value / 65536) * 1000).toFixed(3)} ms`;

export const FLAGS = header('ntp.flags', {
  li: field.uint(2, 'Leap second', LEAPS),
  vn: field.uint(3, 'Version'),
  mode: field.uint(3, 'Mode', MODES),
});

/** RFC 5905, for the modes below `control`. */
export const NTP = header('ntp', {
  _flags: field.unused(8),
  stratum: field.uint(8, 'Stratum'),
  ppoll: field.uint(8, 'Polling interval', powerOfTwo),
  precision: field.uint(8, 'Precision', powerOfTwo),
  rootdelay: field.uint(32, 'Root delay', fixedPoint),
  rootdispersion: field.uint(32, 'Root dispersion', fixedPoint),
  refid: field.bytes('Reference', 4),
  reftime: field.time('Reference time', 64),
  org: field.time('Origin time', 64),
  rec: field.time('Receive time', 64),
  xmt: field.time('Transmit time', 64),
});

/** Where the time is that ties a request to its response: a server copies the transmit time into its origin time. */
export const sharedTimeOf = (mode: number): number => (mode === Mode.client ? NTP.xmt : NTP.org).offset;

/** A short form of that time. */
export const exchangeIdOf = (view: DataView, start: number, mode: number): number =>
  view.getInt32(start + sharedTimeOf(mode)) ^ view.getInt32(start + sharedTimeOf(mode) + 4);
