import type { MibObject, Oid } from '../../../../mibs/module.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { isNumeric, type Value } from '../../../rmon/mib/values.ts';
import type { SearchWord } from '../../views/search-word.ts';
import { ADDRESS_LENGTHS, kindOf, showValue } from './cells.ts';

type RangeFinder = (numbers: ArrayLike<number>, from: number, to: number) => boolean;

const isPlainNumber = ({ syntax }: MibObject): boolean => isNumeric(syntax.base) && !syntax.labels;

/** For an octet string or an object identifier. All but an address has to be shown, but rows often repeat the one before. */
function rangeFinder(registry: Registry, object: MibObject, word: SearchWord): RangeFinder {
  const isAddress = kindOf(object) === 'address';
  let last: number[] | undefined;
  let wasFound = false;
  return (numbers, from, to) => {
    if (isAddress && ADDRESS_LENGTHS.includes(to - from)) return word.inAddress(numbers, from, to);
    let isSame = last?.length === to - from;
    for (let at = from; isSame && at < to; at++) isSame = last?.[at - from] === numbers[at];
    if (isSame) return wasFound;
    last = [];
    for (let at = from; at < to; at++) last.push(numbers[at]);
    const value = object.syntax.base === 'ObjectIdentifier' ? last : new Uint8Array(last);
    return (wasFound = word.inText(String(showValue(registry, object, value))));
  };
}

/** Tells whether the cell that shows a value holds the word. Undefined if no cell of this object can. */
export function cellFinder(
  registry: Registry,
  object: MibObject,
  word: SearchWord,
): ((value: Value) => boolean) | undefined {
  const isPlain = isPlainNumber(object);
  if (isPlain && !word.fitsNumber) return undefined;
  const inRange = rangeFinder(registry, object, word);
  return (value) => {
    if (typeof value === 'object') return inRange(value, 0, value.length);
    if (isPlain && typeof value === 'number') return word.inNumber(value);
    return word.inText(String(showValue(registry, object, value)));
  };
}

/** The same for an object's part of an index. Undefined for a plain number, which the dotted index shows too. */
export function indexCellFinder(
  registry: Registry,
  object: MibObject,
  word: SearchWord,
): ((index: Oid, from: number, to: number) => boolean) | undefined {
  if (isPlainNumber(object)) return undefined;
  if (!isNumeric(object.syntax.base)) return rangeFinder(registry, object, word);
  return (index, from) => word.inText(String(showValue(registry, object, index[from])));
}
