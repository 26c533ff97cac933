import { LinkType } from '../../capture/packet.ts';
import type { Frame } from '../frame.ts';
import { decodeEthernet, decodeLlc, readMacs } from './ethernet.ts';

const HEADER = 24;
const MANAGEMENT = 0;
const DATA = 2;
const Subtype = { noData: 0x40, qos: 0x80 } as const;
const Flag = { toDs: 1, fromDs: 2, protected: 0x40, order: 0x80 } as const;
const AGGREGATE = 0x80;
const SUBFRAME_HEADER = 14;

const Radiotap = { hasTime: 1, hasFlags: 2, padded: 0x20 } as const;

export function decodeWifiBehindRadioHeader(frame: Frame, linkType: number, at: number): void {
  if (!frame.has(at, 8)) return;
  const { view } = frame.packet;
  const inner = at + view.getUint16(at + 2, true);
  if (linkType === LinkType.radiotap) {
    return decodeWifi(frame, inner, (radiotapFlags(frame, at) & Radiotap.padded) !== 0);
  }
  const innerType = view.getUint32(at + 4, true);
  if (innerType === LinkType.ieee80211) decodeWifi(frame, inner, false);
  else if (innerType === LinkType.ethernet) decodeEthernet(frame, inner);
  else frame.knownLink = false;
}

function radiotapFlags(frame: Frame, start: number): number {
  const { view, bytes } = frame.packet;
  const present = bytes[start + 4];
  if ((present & Radiotap.hasFlags) === 0) return 0;
  let offset = 8;
  while (view.getInt32(start + offset - 4, true) < 0 && frame.has(start + offset, 4)) offset += 4;
  if ((present & Radiotap.hasTime) !== 0) offset = ((offset + 7) & ~7) + 8;
  return frame.has(start + offset, 1) ? bytes[start + offset] : 0;
}

/** Control frames name no source, and so count in the totals only. Encrypted frames count by their MAC addresses. */
export function decodeWifi(frame: Frame, at: number, padded: boolean): void {
  if (!frame.has(at, 2)) return;
  const { bytes } = frame.packet;
  const kind = bytes[at];
  const flags = bytes[at + 1];
  const type = (kind >> 2) & 3;
  if (type !== DATA && type !== MANAGEMENT) return;
  const toDs = (flags & Flag.toDs) !== 0;
  const fromDs = (flags & Flag.fromDs) !== 0;
  let length = toDs && fromDs ? HEADER + 6 : HEADER;
  if (!frame.has(at, length)) return;
  readMacs(frame, at + (fromDs ? (toDs ? 24 : 16) : 10), at + (toDs ? 16 : 4));
  if (type !== DATA || (kind & Subtype.noData) !== 0 || (flags & Flag.protected) !== 0) return;

  let aggregate = false;
  if ((kind & Subtype.qos) !== 0) {
    if (!frame.has(at + length, 2)) return;
    aggregate = (bytes[at + length] & AGGREGATE) !== 0;
    length += (flags & Flag.order) !== 0 ? 6 : 2;
  }
  if (padded) length = (length + 3) & ~3;
  if (aggregate) {
    // The whole aggregate counts as its first subframe.
    if (!frame.has(at + length, SUBFRAME_HEADER)) return;
    readMacs(frame, at + length + 6, at + length);
    length += SUBFRAME_HEADER;
  }
  decodeLlc(frame, at + length);
}
