// IPFIX messages, as RFC 7011 lays them out, with elements from IANA's registry.

/** Fits the least MTU of IPv6, and so nearly any path, with no fragments. */
const MOST_MESSAGE_OCTETS = 1232;
const VERSION = 10;
const OBSERVATION_DOMAIN = 1;
const HEADER_LENGTH = 16;
const SET_HEADER_LENGTH = 4;
const TEMPLATE_SET = 2;
const VARIABLE_LENGTH = 0xffff;
const LONGEST_NAME = 64;

/** The values of flowEndReason. */
export const EndReason = { idle: 1, active: 2, ended: 3, forced: 4 } as const;

/** What one end of a connection has sent since its last record. Times are in milliseconds since 1970. */
export interface FlowRecord {
  readonly start: number;
  readonly end: number;
  readonly source: Uint8Array;
  readonly destination: Uint8Array;
  readonly sourcePort: number;
  readonly destinationPort: number;
  readonly protocol: number;
  readonly packets: number;
  readonly octets: number;
  readonly dscp: number;
  readonly vlan: number;
  readonly ifIndex: number;
  readonly reason: number;
  readonly application: string;
}

type Element = readonly [id: number, length: number, value: (flow: FlowRecord) => number | Uint8Array | string];

const elementsWith = (source: number, destination: number, addressLength: number): readonly Element[] => [
  [152, 8, (flow) => flow.start], // flowStartMilliseconds
  [153, 8, (flow) => flow.end], // flowEndMilliseconds
  [source, addressLength, (flow) => flow.source],
  [destination, addressLength, (flow) => flow.destination],
  [7, 2, (flow) => flow.sourcePort], // sourceTransportPort
  [11, 2, (flow) => flow.destinationPort], // destinationTransportPort
  [4, 1, (flow) => flow.protocol], // protocolIdentifier
  [2, 8, (flow) => flow.packets], // packetDeltaCount
  [1, 8, (flow) => flow.octets], // octetDeltaCount
  [5, 1, (flow) => flow.dscp << 2], // ipClassOfService
  [58, 2, (flow) => flow.vlan], // vlanId
  [10, 4, (flow) => flow.ifIndex], // ingressInterface
  [136, 1, (flow) => flow.reason], // flowEndReason
  [96, VARIABLE_LENGTH, (flow) => flow.application], // applicationName
];

interface Template {
  readonly id: number;
  readonly elements: readonly Element[];
}

const IPV4: Template = { id: 256, elements: elementsWith(8, 12, 4) };
const IPV6: Template = { id: 257, elements: elementsWith(27, 28, 16) };

/** A message whose header is filled in as it is sent. */
export interface Message {
  readonly bytes: Buffer;
  /** How many records came before it. */
  readonly sequence: number;
  readonly records: number;
}

export function withHeader({ bytes, sequence }: Message, now: number): Buffer {
  bytes.writeUInt16BE(VERSION, 0);
  bytes.writeUInt16BE(bytes.length, 2);
  bytes.writeUInt32BE(Math.floor(now / 1000) % 2 ** 32, 4);
  bytes.writeUInt32BE(sequence % 2 ** 32, 8);
  bytes.writeUInt32BE(OBSERVATION_DOMAIN, 12);
  return bytes;
}

/** Templates are not counted, so this has the sequence number of the message that follows it. */
export function templateMessage(sequence: number): Message {
  const words = [IPV4, IPV6].flatMap(({ id, elements }) => [
    id,
    elements.length,
    ...elements.flatMap(([element, length]) => [element, length]),
  ]);
  const set = [TEMPLATE_SET, SET_HEADER_LENGTH + 2 * words.length, ...words];
  const bytes = Buffer.alloc(HEADER_LENGTH + 2 * set.length);
  set.forEach((word, i) => bytes.writeUInt16BE(word, HEADER_LENGTH + 2 * i));
  return { bytes, sequence, records: 0 };
}

/** Packs records into messages. */
export class MessageWriter {
  private readonly bytes = Buffer.alloc(MOST_MESSAGE_OCTETS);
  private readonly record = Buffer.alloc(MOST_MESSAGE_OCTETS);
  private used = HEADER_LENGTH;
  private set: { readonly template: Template; readonly start: number } | undefined;
  private sequence = 0;
  private records = 0;

  constructor(private readonly emit: (message: Message) => void) {}

  add(flow: FlowRecord): void {
    const { bytes } = this;
    const template = flow.source.length === 4 ? IPV4 : IPV6;
    const length = encode(flow, template, this.record);
    if (this.used + SET_HEADER_LENGTH + length > bytes.length) this.flush();
    if (this.set?.template !== template) {
      this.set = { template, start: this.used };
      bytes.writeUInt16BE(template.id, this.used);
      this.used += SET_HEADER_LENGTH;
    }
    this.used += this.record.copy(bytes, this.used, 0, length);
    bytes.writeUInt16BE(this.used - this.set.start, this.set.start + 2);
    this.records++;
  }

  flush(): void {
    const { sequence, records } = this;
    if (records === 0) return;
    const bytes = Buffer.from(this.bytes.subarray(0, this.used));
    this.sequence += records;
    this.records = 0;
    this.used = HEADER_LENGTH;
    this.set = undefined;
    this.emit({ bytes, sequence, records });
  }
}

function encode(flow: FlowRecord, { elements }: Template, bytes: Buffer): number {
  let at = 0;
  for (const [, length, valueOf] of elements) {
    const value = valueOf(flow);
    if (typeof value === 'string') {
      bytes[at] = bytes.write(value, at + 1, LONGEST_NAME);
      at += 1 + bytes[at];
      continue;
    }
    if (typeof value !== 'number') bytes.set(value, at);
    else for (let i = length - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 256)) bytes[at + i] = rest % 256;
    at += length;
  }
  return at;
}
