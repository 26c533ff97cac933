import type { MibObject } from '../../../mibs/module.ts';
import type { Range, Syntax } from '../../../mibs/syntax.ts';
import { SetError } from './set-error.ts';
import { labelOf, MAX_INTEGER32, TWO_TO_32, type Value } from './values.ts';

/** For octet strings whose module sets no size. */
const MAX_OCTETS = 2048;
const MAX_OID_LENGTH = 128;

const within = (ranges: readonly Range[], amount: number): boolean =>
  ranges.some(([min, max]) => amount >= min && amount <= max);

const describe = (ranges: readonly Range[]): string =>
  ranges.map(([min, max]) => (min === max ? `${min}` : `${min} to ${max}`)).join(' or ');

function allowed({ base, ranges }: Syntax): readonly Range[] {
  if (ranges.length > 0) return ranges;
  if (base === 'Integer32') return [[-MAX_INTEGER32 - 1, MAX_INTEGER32]];
  if (base === 'IpAddress') return [[4, 4]];
  return base === 'OctetString' || base === 'Bits' ? [[0, MAX_OCTETS]] : [[0, TWO_TO_32 - 1]];
}

/** Why the object can never hold the value, if that is so. */
export function syntaxFault({ name, syntax }: MibObject, value: Value): SetError | undefined {
  const wrongType = (): SetError => new SetError('wrongType', `${name} is of type ${syntax.base}`);
  const ranges = allowed(syntax);
  switch (syntax.base) {
    case 'Counter64':
      return typeof value === 'bigint' ? undefined : wrongType();
    case 'ObjectIdentifier':
      if (!Array.isArray(value)) return wrongType();
      if (value.length >= 2 && value.length <= MAX_OID_LENGTH && value[0] <= 2) return undefined;
      return new SetError('wrongValue', `${name} must be an object identifier of 2 to ${MAX_OID_LENGTH} numbers`);
    case 'OctetString':
    case 'IpAddress':
    case 'Bits':
      if (!(value instanceof Uint8Array)) return wrongType();
      if (within(ranges, value.length)) return undefined;
      return new SetError('wrongLength', `${name} must be ${describe(ranges)} octets long, not ${value.length}`);
    default:
      if (typeof value !== 'number') return wrongType();
      if (syntax.labels) {
        if (labelOf(syntax, value) !== undefined) return undefined;
        return new SetError('wrongValue', `${name} must be one of ${Object.keys(syntax.labels).join(', ')}`);
      }
      if (Number.isInteger(value) && within(ranges, value)) return undefined;
      return new SetError('wrongValue', `${name} must be a whole number from ${describe(ranges)}, not ${value}`);
  }
}
