// A connection's columns as fields. Every packet of a connection has them.
import { field, FieldSpec, type Shape } from '../decode/fields/catalogue.ts';

const declared = (shapes: Record<string, Shape>): FieldSpec[] =>
  Object.entries(shapes).map(([name, shape]) => new FieldSpec(name, shape));

/** Its first packet does not tell these. */
export const LATE_FIELDS: ReadonlySet<FieldSpec> = new Set(
  declared({
    site: field.text("The server's name"),
    domain: field.text("The site's registrable domain"),
    program: field.text('The local program'),
    protocol: field.text('What the content is: tls, quic, http…'),
    application: field.text('https, imaps, tcp/7777…'),
    state: field.text('open, closed, reset, refused, unanswered…'),
    clientPackets: field.number('Packets that the client sent'),
    serverPackets: field.number('Packets that the server sent'),
    clientOctets: field.number('Bytes that the client sent'),
    serverOctets: field.number('Bytes that the server sent'),
    roundTripMs: { ...field.number("The connection's round trip, in milliseconds"), hasFractions: true },
    retransmissions: field.number("The connection's retransmissions"),
    outOfOrder: field.number("The connection's segments out of order"),
    missing: field.number("The connection's gaps"),
    duplicateAcks: field.number("The connection's duplicate ACKs"),
    fullWindows: field.number("The connection's full windows"),
    resets: field.number("The connection's resets"),
  }),
);

export const CONNECTION_FIELDS: ReadonlySet<FieldSpec> = new Set([
  ...LATE_FIELDS,
  ...declared({
    transport: field.text('tcp, udp, icmp…'),
    country: field.text("The far end's country, as in DE"),
    asn: field.number("The far end's network number"),
    organization: field.text("The far end's network"),
    client: field.address("The client's address"),
    server: field.address("The server's address"),
    clientPort: field.uint(16, "The client's port"),
    serverPort: field.uint(16, "The server's port"),
    dscp: field.uint(6, "The connection's DSCP"),
    tunnel: field.text('What carries it: vxlan, gre…'),
  }),
]);

/** In the case that the column is kept in. */
export function inCaseOf(spec: FieldSpec | undefined, text: Buffer): Buffer {
  if (!spec || !CONNECTION_FIELDS.has(spec) || spec.name === 'program' || spec.name === 'organization') return text;
  return Buffer.from(spec.name === 'country' ? text.toString().toUpperCase() : text.toString().toLowerCase());
}
