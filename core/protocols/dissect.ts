import type { Packet } from '../capture/packet.ts';
import { CUT_SHORT, Cursor, Malformed, TOO_MANY_FIELDS } from '../decode/fields/cursor.ts';
import type { Dissection, Field, Headline } from '../decode/fields/field.ts';
import type { Next, Protocol } from '../decode/fields/protocol.ts';
import { data } from './payload.ts';
import { protocolFor } from './registry.ts';

export const MAX_LAYERS = 24;
export const MAX_SUMMARY_LENGTH = 240;

const blankLine = (): Headline => ({ source: '', destination: '', protocol: '', summary: '', tone: 'link' });

function readLayer(protocol: Protocol, cursor: Cursor, line: Headline): Next | undefined {
  let next: Next | undefined;
  line.protocol = protocol.column ?? line.protocol;
  cursor.group(protocol.name, protocol.title, () => {
    next = protocol.dissect(cursor, line) ?? undefined;
  });
  return next;
}

/** Running out of octets is no fault in a frame cut by the snap length, in a fragment, or in part of a TCP stream. */
function explain(error: Malformed, protocol: Protocol, cursor: Cursor, line: Headline): void {
  const isPartial = cursor.root.children.some(
    (layer, i, layers) =>
      (layer.name === 'tcp' && i < layers.length - 1) ||
      layer.children.some(({ name, value }) => (name === 'ip.flags.mf' || name === 'ipv6.fraghdr.more') && value === 1),
  );
  let remark = `Malformed ${protocol.column ?? protocol.title}: ${error.message}`;
  if (error === TOO_MANY_FIELDS) remark = 'Too many fields to show';
  else if (error === CUT_SHORT && cursor.end < cursor.wireEnd) remark = 'Cut short by the snap length';
  else if (error === CUT_SHORT && isPartial) remark = 'Continues in another frame';
  else line.tone = 'problem';
  line.summary = `${line.summary} [${remark}]`.trim();
  cursor.fieldsLeft = 1;
  cursor.add(cursor.take(cursor.remaining).length, '', remark, '');
}

/** Reads layer after layer until one names no other, or quotes another packet. Returns what it named. */
function readLayers(first: Next, cursor: Cursor, line: Headline, isQuoted: boolean): Next | undefined {
  let next: Next | undefined = first;
  while (next && cursor.remaining > 0 && cursor.root.children.length < MAX_LAYERS) {
    const protocol = protocolFor(next, cursor);
    if (!protocol) break;
    try {
      next = readLayer(protocol, cursor, line);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      if (!isQuoted) explain(error, protocol, cursor, line);
      return undefined;
    }
    if (next?.by === 'quotation') break;
  }
  return next;
}

/** The field tree and list line of one frame, from that frame alone. Any octets at all give a result. */
export function dissect(packet: Packet): Dissection {
  const bytes = packet.bytes.subarray(packet.start, packet.start + packet.capturedLength);
  const root: Field = { name: '', label: '', text: '', offset: 0, length: bytes.length, children: [] };
  const cursor = new Cursor(bytes, packet.originalLength, root);
  cursor.limit(packet.originalLength - packet.fcsLength);
  const line = { ...blankLine(), protocol: `Link type ${packet.linkType}` };

  const last = readLayers({ by: 'linkType', number: packet.linkType }, cursor, line, false);
  if (last?.by === 'quotation') {
    const quoted = blankLine();
    readLayers(last, cursor, quoted, true);
    if (quoted.destination) line.summary += ` for ${quoted.protocol} to ${quoted.destination}`;
  }
  // The few lines that cover the rest of the frame always fit.
  cursor.fieldsLeft = Infinity;
  if (cursor.remaining > 0) readLayer(data, cursor, line);
  cursor.end = bytes.length;
  cursor.opaque(cursor.remaining, '', packet.fcsLength > 0 ? 'Padding and frame check sequence' : 'Padding');

  if (line.summary.length > MAX_SUMMARY_LENGTH) line.summary = `${line.summary.slice(0, MAX_SUMMARY_LENGTH - 1)}…`;
  return { ...line, layers: root.children };
}
