// A row counts all its offsets from one header. A term that reads several gets a row per distance between them.
import type { Directory } from '../../decode/directory/directory.ts';
import { EtherType } from '../../decode/frame.ts';
import { NotExpressibleError } from '../error.ts';
import { type Base, type Field, fieldAt, octetsOf } from '../formula.ts';
import { IPV4_FRAGMENT_OFFSET, IPV4_PROTOCOL, TAG_TYPES, typeField } from '../headers.ts';
import { MAX_PATTERN_OCTETS } from '../limits.ts';
import { ipv4Protocol, isWithin, networkProtocol, networkTypeOf } from '../protocols.ts';
import type { FilterRow } from './filter-row.ts';
import { type Bits, bitsOf, Term } from './term.ts';

const IPV4_HEADER_WORDS = [5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
const TAG_COUNTS = [0, 1, 2];
/** The bits that 0x8100, 0x88a8 and 0x9100 share. In a frame that is known to carry a protocol, they mark a tag. */
const ANY_TAG = { mask: 0xe657, value: 0x8000 };

const fieldBits = ({ base, offset, size, mask }: Field, value: number): Bits[] =>
  bitsOf({ base, offset, data: octetsOf(value, size), mask: octetsOf(mask, size) });

/** The term with its tests of `from` moved `distance` into `to`, in frames that have the bits of `layout`. */
function moved(term: Term, from: Base, to: Base, distance: number, layout: Bits[]): Term[] {
  const move = (bits: Bits): Bits =>
    bits.base === from ? { ...bits, base: to, offset: bits.offset + distance } : bits;
  const result = Object.assign(term.copy(), { equal: new Map(), different: [] });
  const possible =
    result.requireEqual([...layout, ...[...term.equal.values()].map(move)]) &&
    term.different.every((group) => result.requireDifferent(group.map(move)));
  return possible ? [result] : [];
}

const perHeaderLength = (term: Term): Term[] =>
  IPV4_HEADER_WORDS.flatMap((words) =>
    moved(term, 'ipv4Payload', 'network', 4 * words, fieldBits(fieldAt('network', 0, 1), 0x40 | words)),
  );

const perTagCount = (term: Term, network: number): Term[] =>
  TAG_COUNTS.flatMap((count) => {
    const tags = TAG_COUNTS.slice(0, count).flatMap((depth) =>
      fieldBits({ ...typeField(depth), mask: ANY_TAG.mask }, ANY_TAG.value),
    );
    const layout = [...tags, ...fieldBits(typeField(count), network)];
    const allowsTag = (depth: number): boolean =>
      TAG_TYPES.some((type) => term.copy().requireEqual(fieldBits(typeField(depth), type)));
    return TAG_COUNTS.slice(0, count).every(allowsTag) ? moved(term, 'network', 'frame', 14 + 4 * count, layout) : [];
  });

/** Where the IPv4 header is asked only for its protocol, the directory's entry for that finds the next header. */
function fromTransportHeader(term: Term, directory: Directory): Term | undefined {
  const all = [...term.equal.values()];
  const ofIp = all.filter(({ base }) => base !== 'ipv4Payload');
  const number = ofIp.find(({ offset }) => offset === IPV4_PROTOCOL.offset)?.value ?? 0;
  const implied = new Term();
  implied.network = EtherType.ipv4;
  implied.requireEqual([...fieldBits(IPV4_PROTOCOL, number), ...fieldBits(IPV4_FRAGMENT_OFFSET, 0)]);
  const asked = Object.assign(new Term(), { network: term.network });
  asked.requireEqual(ofIp);
  const protocol = ipv4Protocol(directory, number);
  if (!protocol || term.shortest > 0 || !asked.covers(implied) || !implied.covers(asked)) return undefined;
  const rest = Object.assign(term.copy(), {
    equal: new Map([...term.equal].filter(([, bits]) => !ofIp.includes(bits))),
  });
  return moved(rest, 'ipv4Payload', protocol, 0, []).at(0);
}

export function rowOf(term: Term, directory: Directory): FilterRow {
  const network = term.network === undefined ? undefined : networkProtocol(directory, term.network);
  const [base] = term.bases;
  const anchor = base === 'network' ? network : typeof base === 'object' ? base : undefined;
  const named = [...term.protocols, ...(anchor ? [anchor] : [])];
  const others = term.protocols.filter((protocol) => !anchor || !isWithin(anchor, protocol));
  if (network && !named.some((protocol) => networkTypeOf(protocol) === term.network)) others.push(network);
  if (others.length > 1) throw new NotExpressibleError('a filter row can ask for only one more protocol than it reads');

  const octets = [...term.equal.values()];
  const offsets = [...octets.map(({ offset }) => offset), ...(term.shortest > 0 ? [term.shortest - 1] : [])];
  const offset = offsets.length > 0 ? Math.min(...offsets) : 0;
  const length = offsets.length > 0 ? Math.max(...offsets) + 1 - offset : 0;
  if (length > MAX_PATTERN_OCTETS) {
    throw new NotExpressibleError(`it tests octets that lie more than ${MAX_PATTERN_OCTETS} apart`);
  }
  const [data, mask, notMask] = [0, 0, 0].map((zero) => Array<number>(length).fill(zero));
  for (const bits of [...octets, ...term.different.flat()]) {
    data[bits.offset - offset] |= bits.value;
    mask[bits.offset - offset] |= bits.mask;
  }
  for (const bits of term.different.flat()) notMask[bits.offset - offset] |= bits.mask;
  return {
    dataProtocol: anchor?.localIndex ?? 0,
    protocol: others.at(0)?.localIndex ?? 0,
    offset,
    data,
    mask,
    notMask: term.different.length > 0 ? notMask : [],
    status: term.status,
    statusMask: term.statusMask,
    statusNotMask: 0,
  };
}

function refuseAbsences(term: Term): void {
  if (term.longest < Infinity) {
    throw new NotExpressibleError('filter rows can ask for a least length, but for a greatest one only on its own');
  }
  const unwanted = term.otherProtocols.find((protocol) => !term.rulesOut(protocol));
  if (unwanted) {
    const reason = `filter rows can't keep some packets and leave out "${unwanted.name}" by name`;
    throw new NotExpressibleError(reason);
  }
  if (term.otherNetworks.length > 0) {
    throw new NotExpressibleError('a channel lists either what to keep or what to leave out, and this needs both');
  }
}

function withOneBase(term: Term, directory: Directory, onEthernet: boolean): Term[] {
  const { bases, network } = term;
  if (term.shortest > 0) bases.add('frame');
  if (bases.size > 1 && [...bases].some((base) => typeof base === 'object')) {
    throw new NotExpressibleError(
      "a filter row can't test an application's octets together with those of other headers",
    );
  }
  if (bases.has('ipv4Payload')) {
    const anchored = fromTransportHeader(term, directory);
    return anchored ? [anchored] : perHeaderLength(term).flatMap((each) => withOneBase(each, directory, onEthernet));
  }
  if (bases.size < 2 || network === undefined) return [term];
  if (onEthernet) return perTagCount(term, network);
  throw new NotExpressibleError("filter rows can combine the frame's length or first octets with IP only on Ethernet");
}

/** The same demands as terms that each read from one header. */
export function placed(term: Term, directory: Directory, onEthernet: boolean): Term[] {
  refuseAbsences(term);
  return withOneBase(term, directory, onEthernet);
}
