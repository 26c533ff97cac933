// Writes a channel's rows as an equation that accepts the same frames.
import type { Directory } from '../../decode/directory/directory.ts';
import type { Protocol } from '../../decode/directory/protocol.ts';
import type { FieldSpec } from '../../decode/fields/catalogue.ts';
import { formatAddress, formatHex } from '../../base/text/addresses.ts';
import { type Field, octetsOf } from '../formula.ts';
import { PacketStatus } from '../headers.ts';
import { ipv4Protocol, spellingOf } from '../protocols.ts';
import { HEADER_FIELDS, lowestBitOf } from '../header-fields.ts';
import { HEADER_LENGTHS, IP_PROTOCOLS } from '../syntax/names.ts';
import { formatPrefix } from '../syntax/values.ts';
import { type ChannelRows, type FilterRow, relevantBits } from './filter-row.ts';

const EVERY_FRAME = 'frame';
const NO_FRAME = 'not frame';
const STATUS_FIELDS = new Map<number, string>([
  [PacketStatus.long, 'frame.oversize'],
  [PacketStatus.short, 'frame.undersize'],
  [PacketStatus.corrupt, 'frame.corrupt'],
]);

const numberOf = (octets: readonly number[]): number => octets.reduce((number, octet) => number * 256 + octet, 0);
const bracketed = (text: string): string => (/ (and|or) /.test(text) ? `(${text})` : text);

/** The fields that occur once in a header, widest first. */
function fieldsOf(layer: string): { spec: FieldSpec; field: Field }[] {
  return [...HEADER_FIELDS]
    .flatMap(([spec, [place]]) => {
      return place.layer === layer && place.fields.length === 1 ? [{ spec, field: place.fields[0] }] : [];
    })
    .sort((a, b) => b.field.size - a.field.size || b.field.mask - a.field.mask);
}

/** Bits of a header that are still to be put into words. */
class Octets {
  constructor(
    private readonly row: FilterRow,
    private readonly masks: number[],
    private readonly comparison: '==' | '!=',
  ) {}

  /** Names the field if the row tests all of it, or a prefix of an address. */
  takeField({ name, type, unit }: FieldSpec, field: Field): string[] {
    const { data, mask } = this.at(field.offset, field.size);
    const whole = mask.every((octet) => octet === 0xff);
    let value: string | undefined;
    if (type === 'mac') value = whole ? formatAddress(data) : undefined;
    else if (type === 'ipv4' || type === 'ipv6') value = mask[0] ? formatPrefix({ data, mask }) : undefined;
    else if ((field.mask & ~numberOf(mask)) === 0) {
      const number = (((numberOf(data) & field.mask) >>> 0) / lowestBitOf(field)) * unit;
      value = name === 'eth.type' ? `0x${formatHex(data, '')}` : String(number);
    }
    if (value === undefined) return [];
    this.clear(field.offset, type === 'number' || type === 'flag' ? octetsOf(field.mask, field.size) : mask);
    return [`${name} ${this.comparison} ${value}`];
  }

  takeRest(layer: string): string[] {
    const tests: string[] = [];
    for (let first; (first = this.masks.findIndex(Boolean)) >= 0;) {
      const size = this.masks[first + 3] ? 4 : this.masks[first + 1] ? 2 : 1;
      const offset = this.row.offset + first;
      const { data, mask } = this.at(offset, size);
      const masked = mask.every((octet) => octet === 0xff) ? '' : ` & 0x${formatHex(mask, '')}`;
      tests.push(
        `${layer}[${offset}${size > 1 ? `:${size}` : ''}]${masked} ${this.comparison} 0x${formatHex(data, '')}`,
      );
      this.clear(offset, mask);
    }
    return tests;
  }

  private at(offset: number, size: number): { data: number[]; mask: number[] } {
    const first = offset - this.row.offset;
    const mask = Array.from({ length: size }, (_, i) => this.masks[first + i] ?? 0);
    return { data: mask.map((octet, i) => octet & this.row.data[first + i]), mask };
  }

  private clear(offset: number, mask: readonly number[]): void {
    mask.forEach((octet, i) => {
      if (octet) this.masks[offset - this.row.offset + i] &= ~octet;
    });
  }
}

/** One or more alternatives as a single operand of `and`. */
const oneOf = (tests: readonly string[]): string[] => (tests.length > 0 ? [bracketed(tests.join(' or '))] : []);

function dataTests(row: FilterRow, layer: string): string[] {
  const { equal, different } = relevantBits(row);
  const tests = (masks: number[], comparison: '==' | '!='): string[] => {
    const octets = new Octets(row, masks, comparison);
    const fields = fieldsOf(layer);
    return [...fields.flatMap(({ spec, field }) => octets.takeField(spec, field)), ...octets.takeRest(layer)];
  };
  const end = row.offset + row.data.length;
  const endsBlank = row.data.length > 0 && !equal.at(-1) && !different.at(-1);
  const onlyLength = endsBlank && end > (HEADER_LENGTHS.get(layer) ?? 0);
  const length = row.dataProtocol === 0 ? `frame.len >= ${end}` : `${layer}[${end - 1}] >= 0`;
  return [...tests(equal, '=='), ...oneOf(tests(different, '!=')), ...(onlyLength ? [length] : [])];
}

function statusTests({ status, statusMask, statusNotMask }: FilterRow): string[] {
  const tests = (mask: number, flip: number): string[] =>
    [...STATUS_FIELDS]
      .filter(([bit]) => mask & bit)
      .map(([bit, name]) => `${name} == ${(status ^ flip) & bit ? 1 : 0}`);
  // No packet has a status bit without a name.
  const unnamed = status & statusMask & ~[...STATUS_FIELDS.keys()].reduce((bits, bit) => bits | bit);
  if (unnamed & ~statusNotMask) return [NO_FRAME];
  const equal = tests(statusMask & ~statusNotMask, 0);
  if (unnamed || (statusMask & statusNotMask) === 0) return equal;
  return [...equal, oneOf(tests(statusMask & statusNotMask, -1)).at(0) ?? NO_FRAME];
}

/** What byte tests call the header that the row counts from. */
function layerOf(directory: Directory, anchor: Protocol | undefined, onEthernet: boolean): string {
  if (!anchor) return onEthernet ? 'ether' : EVERY_FRAME;
  const isOverIpv4 = ipv4Protocol(directory, anchor.layer) === anchor && IP_PROTOCOLS.has(anchor.name);
  return isOverIpv4 ? anchor.name : spellingOf(directory, anchor);
}

export function describeRow(row: FilterRow, directory: Directory, onEthernet: boolean): string {
  const [anchor, protocol] = [row.dataProtocol, row.protocol].map((index) => directory.withLocalIndex(index));
  if ((row.dataProtocol && !anchor) || (row.protocol && !protocol)) return NO_FRAME;
  const layer = layerOf(directory, anchor, onEthernet);
  const tests = dataTests(row, layer);
  const names = [anchor, protocol].flatMap((each) => (each ? spellingOf(directory, each) : []));
  // A test of `ip.src` or `ip[8]` names the protocol already, but `tcp.port` is over both versions of IP.
  if (tests.length > 0 && names[0] === layer) names.shift();
  return [...names, ...tests, ...statusTests(row)].join(' and ') || EVERY_FRAME;
}

export function describeRows({ acceptFailed, rows }: ChannelRows, directory: Directory, onEthernet = true): string {
  const alternatives = rows.map((row) => describeRow(row, directory, onEthernet));
  if (alternatives.length === 0) return acceptFailed ? '' : NO_FRAME;
  const text = alternatives.length === 1 ? alternatives[0] : alternatives.map(bracketed).join(' or ');
  return acceptFailed ? `not ${/^[\w.-]+$/.test(text) ? text : `(${text})`}` : text;
}
