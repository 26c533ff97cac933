import { formatAddress } from '../../base/text/addresses.ts';
import { type Cursor, hexOf, type Names, textOf } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const CONTROL = 6;
const MODES: Names = {
  0: 'reserved',
  1: 'symmetric active',
  2: 'symmetric passive',
  3: 'client',
  4: 'server',
  5: 'broadcast',
  [CONTROL]: 'control',
  7: 'private',
};
const LEAPS: Names = { 0: 'None', 1: 'Add a second', 2: 'Drop a second', 3: 'Not synchronized' };
const SECONDS_FROM_1900_TO_1970 = 2_208_988_800;

const powerOfTwo = (octet: number): string => `${Number((2 ** ((octet << 24) >> 24)).toPrecision(4))} s`;
const fixedPoint = (value: number): string => `${((value / 65536) * 1000).toFixed(3)} ms`;

function readTime(cursor: Cursor, name: string, label: string): void {
  const [whole, fraction] = [cursor.peek(4), cursor.peek(4, 4)];
  cursor.converted(8, name, label, () => {
    if (whole === 0 && fraction === 0) return 'Not set';
    // The count of seconds wraps in 2036; RFC 4330 reads its lower half as the era after.
    const unixSeconds = whole + (whole < 2 ** 31 ? 2 ** 32 : 0) - SECONDS_FROM_1900_TO_1970;
    const microseconds = String(Math.floor((fraction / 2 ** 32) * 1e6)).padStart(6, '0');
    return `${new Date(unixSeconds * 1000).toISOString().slice(0, 19)}.${microseconds}Z`;
  });
}

export const ntp: Protocol = {
  name: 'ntp',
  column: 'NTP',
  title: 'Network Time Protocol',
  dissect(cursor, line) {
    const [, version, mode] = cursor.bits(
      1,
      [0xc0, 'ntp.flags.li', 'Leap second', LEAPS],
      [0x38, 'ntp.flags.vn', 'Version'],
      [0x07, 'ntp.flags.mode', 'Mode', MODES],
    );
    summarize(cursor, line, `Version ${version}, ${MODES[mode]}`);
    if (mode >= CONTROL) return;
    const stratum = cursor.uint(1, 'ntp.stratum', 'Stratum');
    if (stratum > 0) summarize(cursor, line, `${line.summary}, stratum ${stratum}`);
    cursor.uint(1, 'ntp.ppoll', 'Polling interval', powerOfTwo);
    cursor.uint(1, 'ntp.precision', 'Precision', powerOfTwo);
    cursor.uint(4, 'ntp.rootdelay', 'Root delay', fixedPoint);
    cursor.uint(4, 'ntp.rootdispersion', 'Root dispersion', fixedPoint);
    const reference = cursor.take(4);
    const referenceText = stratum > 1 ? formatAddress(reference) : textOf(reference.filter((octet) => octet !== 0));
    cursor.add(4, 'ntp.refid', 'Reference', hexOf(reference), referenceText);
    readTime(cursor, 'ntp.reftime', 'Reference time');
    readTime(cursor, 'ntp.org', 'Origin time');
    readTime(cursor, 'ntp.rec', 'Receive time');
    readTime(cursor, 'ntp.xmt', 'Transmit time');
    cursor.opaque(cursor.remaining, '', 'Extensions and authentication');
  },
};
