// For an equation that filter rows can't say: rows that let through all that it picks, and as little else as they can.
import type { Directory } from '../../decode/directory/directory.ts';
import type { FieldSpec } from '../../decode/fields/catalogue.ts';
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import { CHOICES } from '../../protocols/pass/registry.ts';
import { NotExpressibleError } from '../error.ts';
import { type Expression, fieldsIn, type Operand, type Primitive } from '../expression.ts';
import { all, ALWAYS, any, type Condition, equals, networkIs, not } from '../formula.ts';
import {
  inNetwork,
  inTransport,
  IP_VERSIONS,
  ipProtocolIs,
  IPV4_FRAGMENT_OFFSET,
  IPV6_FRAGMENT_HEADER,
  IPV6_NEXT_HEADER,
  transportField,
} from '../headers.ts';
import { compileRows } from './compile.ts';
import { BLANK_ROW, type ChannelRows } from './filter-row.ts';

/** Each try may take as long as compiling a whole equation does, so they share its time. */
const MOST_TRIES = 16;

const overIp = (protocol: number): Condition => any(...IP_VERSIONS.map((version) => ipProtocolIs(version, protocol)));

const LOWER_LAYERS: Readonly<Record<string, Condition | undefined>> = {
  arp: networkIs(EtherType.arp),
  ip: networkIs(EtherType.ipv4),
  ipv6: networkIs(EtherType.ipv6),
  tcp: overIp(IpProtocol.tcp),
  udp: overIp(IpProtocol.udp),
  sctp: overIp(IpProtocol.sctp),
  icmp: ipProtocolIs(EtherType.ipv4, IpProtocol.icmp),
  icmpv6: networkIs(EtherType.ipv6),
};

/** The fragment that completes a datagram has its fields, and no ports. */
const FRAGMENTS = any(
  inNetwork(EtherType.ipv4, not(equals(IPV4_FRAGMENT_OFFSET, 0))),
  inNetwork(EtherType.ipv6, equals(IPV6_NEXT_HEADER, IPV6_FRAGMENT_HEADER)),
);

const portIs = (protocol: number, port: number): Condition =>
  any(
    ...IP_VERSIONS.flatMap((version) =>
      [0, 2].map((at) => inTransport(version, [protocol], equals(transportField(version, at, 2), port))),
    ),
  );

/** The frames that can have a field. */
function carriersOf({ name }: FieldSpec): Condition {
  const [protocol] = name.split('.');
  if (LOWER_LAYERS[protocol]) return LOWER_LAYERS[protocol];
  const choices = [...CHOICES.tcp, ...CHOICES.udp].filter(
    ({ tree }) => tree.name === protocol || (tree.yields !== 'any' && tree.yields?.includes(protocol)),
  );
  if (choices.length === 0) return ALWAYS;
  const ways = choices.flatMap(({ transport, ports }) =>
    ports?.length ? ports.map((port) => portIs(IpProtocol[transport], port)) : overIp(IpProtocol[transport]),
  );
  return any(...ways, ...(choices.some(({ transport, ports }) => transport === 'udp' && ports) ? [FRAGMENTS] : []));
}

/** Only `count` gives a value where its field is missing. */
const counts = (operand: Operand): boolean =>
  'of' in operand && ((operand.kind === 'call' && operand.name === 'count') || counts(operand.of));

function beyondHeaders({ test }: Primitive, isNegated: boolean): Condition {
  if (!test || isNegated || counts(test.left)) return ALWAYS;
  return carriersOf(fieldsIn(test.left)[0]);
}

class Widening {
  private tries = 0;

  constructor(
    private readonly directory: Directory,
    private readonly onEthernet: boolean,
  ) {}

  rowsOf({ holds }: Condition): ChannelRows | undefined {
    try {
      return compileRows(
        { formula: holds, acceptFailed: false, excludesByPayload: false },
        this.directory,
        this.onEthernet,
        MOST_TRIES,
      );
    } catch (error) {
      if (error instanceof NotExpressibleError) return undefined;
      throw error;
    }
  }

  /** A condition that has rows, and holds wherever the expression does. */
  widen(expression: Expression, isNegated = false): Condition {
    if (expression.kind === 'not') return this.widen(expression.of, !isNegated);
    if (expression.kind === 'primitive') {
      const { outer } = expression;
      if (!outer) return this.checked(beyondHeaders(expression, isNegated), ALWAYS);
      // Rows would leave out the frames that are too short to tell, which a negation may keep.
      return isNegated ? ALWAYS : this.checked(outer, ALWAYS);
    }
    const parts = expression.parts.map((part) => this.widen(part, isNegated));
    if ((expression.kind === 'or') !== isNegated)
      return parts.includes(ALWAYS) ? ALWAYS : this.checked(any(...parts), ALWAYS);
    return parts.reduce(
      (kept, part) => (kept === ALWAYS ? part : part === ALWAYS ? kept : this.checked(all(kept, part), kept)),
      ALWAYS,
    );
  }

  private checked(condition: Condition, otherwise: Condition): Condition {
    return condition !== ALWAYS && this.tries++ < MOST_TRIES && this.rowsOf(condition) ? condition : otherwise;
  }
}

export function widerRows(expression: Expression, directory: Directory, onEthernet: boolean): ChannelRows {
  const widening = new Widening(directory, onEthernet);
  return widening.rowsOf(widening.widen(expression)) ?? { acceptFailed: false, rows: [BLANK_ROW] };
}
