import type { FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { Key, type Memory } from '../../decode/fields/memory.ts';
import { IP_PROTOCOLS } from '../../decode/fields/numbers.ts';
import type { Next } from '../../decode/fields/protocol.ts';

const MOST_DATAGRAMS = 512;
const MOST_FRAGMENTS = 256;
const LONGEST_DATAGRAM = 65_535;
/** In nanoseconds. Hosts give up after about as long. */
const LIFETIME = 60e9;

/** Names the frame after what IP carries. */
export function ipPayload(cursor: Cursor, line: Headline, protocol: number): Next {
  if (cursor.isShown) {
    line.protocol = IP_PROTOCOLS[protocol] ?? line.protocol;
    line.summary = nameIn(IP_PROTOCOLS, protocol, 'IP protocol');
  }
  return { by: 'ipProtocol', number: protocol };
}

export interface Fragment {
  readonly id: number;
  readonly protocol: number;
  readonly offset: number;
  readonly isLast: boolean;
  /** Its header states more octets than the frame had. */
  readonly isShort?: boolean;
}

type FragmentFields = Readonly<Record<'fragment' | 'fragment.count' | 'reassembled.length', FieldSpec>>;

interface Datagram {
  readonly time: number;
  readonly pieces: { readonly offset: number; readonly frame: number; readonly bytes: Uint8Array }[];
  octets: number;
  length?: number;
}

const DATAGRAMS = new Key(() => new Map<string, Datagram>());

/** Once it is whole, the datagram and the frames that brought it. */
function gather(
  { id, protocol, offset, isLast }: Fragment,
  cursor: Cursor,
  memory: Memory,
): [] | [Uint8Array, ...number[]] {
  const datagrams = memory.get(DATAGRAMS);
  const { bytes, at, size } = cursor.ends;
  const key = `${bytes.subarray(at, at + 2 * size).join()} ${id} ${protocol}`;
  const known = datagrams.get(key);
  const isCurrent =
    known &&
    memory.time - known.time < LIFETIME &&
    known.pieces.length < MOST_FRAGMENTS &&
    known.octets <= LONGEST_DATAGRAM;
  const datagram: Datagram = isCurrent ? known : { time: memory.time, pieces: [], octets: 0 };
  datagrams.delete(key);
  const { pieces } = datagram;
  pieces.push({ offset, frame: memory.frame, bytes: Uint8Array.from(cursor.rest) });
  pieces.sort((a, b) => a.offset - b.offset);
  datagram.octets += cursor.remaining;
  if (isLast) datagram.length = offset + cursor.remaining;
  const filled = pieces.reduce(
    (end, piece) => (piece.offset <= end ? Math.max(end, piece.offset + piece.bytes.length) : end),
    0,
  );
  if (datagram.length === undefined || filled < datagram.length) {
    datagrams.set(key, datagram);
    if (datagrams.size > MOST_DATAGRAMS) datagrams.delete(datagrams.keys().next().value ?? key);
    return [];
  }
  const whole = new Uint8Array(filled);
  for (const piece of pieces) if (piece.offset < filled) whole.set(piece.bytes, piece.offset);
  return [whole.subarray(0, datagram.length), ...pieces.map(({ frame }) => frame)];
}

/** The fragment that completes a datagram is read as all of it. Otherwise only the first holds another header. */
export function fragmentPayload(
  cursor: Cursor,
  line: Headline,
  fragment: Fragment,
  names: FragmentFields,
): Next | undefined {
  const { protocol, offset, isLast } = fragment;
  if (offset === 0 && isLast) return ipPayload(cursor, line, protocol);
  const canGather = !cursor.isQuoted && !cursor.awaitsFragments && cursor.end === cursor.wireEnd && !fragment.isShort;
  const notes = canGather ? cursor.recall((memory) => gather(fragment, cursor, memory)) : undefined;
  if (notes && notes.length !== 0) {
    const [whole, ...frames] = notes as [Uint8Array, ...number[]];
    for (const frame of frames) cursor.note(names.fragment, frame);
    cursor.note(names['fragment.count'], frames.length);
    cursor.note(names['reassembled.length'], whole.length);
    cursor.moveTo('Reassembled IP', whole);
    return ipPayload(cursor, line, protocol);
  }
  if (offset > 0) {
    line.summary = `Fragment of ${nameIn(IP_PROTOCOLS, protocol, 'IP protocol')} at offset ${offset}`;
    return undefined;
  }
  cursor.isPartial = true;
  cursor.awaitsFragments ||= notes !== undefined;
  if (notes) line.remark = 'First fragment';
  return ipPayload(cursor, line, protocol);
}
