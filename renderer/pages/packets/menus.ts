import ChartLine from '@lucide/svelte/icons/chart-line';
import Columns3 from '@lucide/svelte/icons/columns-3';
import Copy from '@lucide/svelte/icons/copy';
import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
import Funnel from '@lucide/svelte/icons/funnel';
import FunnelPlus from '@lucide/svelte/icons/funnel-plus';
import FunnelX from '@lucide/svelte/icons/funnel-x';
import MessagesSquare from '@lucide/svelte/icons/messages-square';
import { copyText, formatCount, type MenuItem } from '../../lib/index.ts';
import { fieldColumns } from './preferences.svelte.ts';
import { flatten } from './tree.ts';
import type { Actions, Detail, Field } from './types.ts';

/** A field's line, or a cell of the list. */
interface Subject {
  readonly text: string;
  readonly equation?: string;
  /** The field's name, if it can be a column. */
  readonly name?: string;
}

/** `and` and `or` bind alike, so anything but one plain test gets brackets. */
const bracketed = (equation: string): string => (/\b(or|xor)\b|\|\||\^\^/.test(equation) ? `(${equation})` : equation);
const negated = (equation: string): string => (/\s/.test(equation) ? `not (${equation})` : `not ${equation}`);

function filterItems(equation: string, { filter, applyFilter }: Actions): MenuItem[] {
  const narrow = (test: string): void => applyFilter(filter ? `${bracketed(filter)} and ${test}` : test);
  return [
    { label: `Apply as filter: ${equation}`, icon: Funnel, run: () => applyFilter(equation) },
    ...(filter ? [{ label: 'Add to the filter', icon: FunnelPlus, run: () => narrow(equation) }] : []),
    { label: 'Exclude', icon: FunnelX, run: () => narrow(negated(equation)) },
  ];
}

export function columnItem(name: string): MenuItem {
  return fieldColumns.items.includes(name)
    ? { label: `Remove the column ${name}`, icon: Columns3, run: () => fieldColumns.remove(name) }
    : { label: 'Add as a column', icon: Columns3, run: () => fieldColumns.add(name) };
}

function followItems({ conversation }: Detail, { follow }: Actions): MenuItem[] {
  if (!conversation) return [];
  const chart = { label: 'Chart the connection', icon: ChartLine, run: () => follow(conversation, 'chart') };
  return [
    { label: 'Follow conversation', icon: MessagesSquare, run: () => follow(conversation, 'text') },
    ...(conversation.transport === 'tcp' ? [chart] : []),
  ];
}

const copyItem = (what: string, text: string | undefined): MenuItem[] =>
  text ? [{ label: `Copy ${what}`, icon: Copy, run: () => copyText(text) }] : [];

const subjectItems = ({ text, equation, name }: Subject, actions: Actions): MenuItem[] => [
  ...(equation ? filterItems(equation, actions) : []),
  ...(name ? [columnItem(name)] : []),
  ...copyItem('the value', text),
];

const asText = (fields: readonly Field[]): string =>
  flatten(fields)
    .map(({ depth, field: { label, text } }) => `${'  '.repeat(depth)}${label}${text ? `: ${text}` : ''}`)
    .join('\n');

export function fieldMenu(field: Field, detail: Detail, actions: Actions): MenuItem[] {
  const { value, isLink, source, offset, length, children } = field;
  const hex = source === undefined ? detail.bytes : detail.sources[source].bytes;
  const goTo = { label: `Go to packet ${formatCount(Number(value))}`, icon: CornerDownRight };
  return [
    ...(isLink ? [{ ...goTo, run: () => actions.goTo(Number(value)) }] : []),
    ...subjectItems({ ...field, text: String(value ?? field.text) }, actions),
    ...copyItem('as a filter', field.equation),
    ...copyItem('all its fields', children.length > 0 ? asText([field]) : undefined),
    ...copyItem('its bytes in hex', hex.slice(2 * offset, 2 * (offset + length))),
    ...followItems(detail, actions),
  ];
}

/** `column` is a key of the list's own columns, or a field's name. */
export function packetMenu(
  detail: Detail,
  cell: { column: string; text: string; line: string },
  actions: Actions,
): MenuItem[] {
  const { column, text, line } = cell;
  const field = flatten(detail.layers).find((node) => node.field.name === column)?.field;
  const equations: Record<string, string | undefined> = detail.equations;
  const subject = fieldColumns.items.includes(column)
    ? { text, name: column, equation: field?.equation }
    : { text, equation: equations[column] ?? detail.conversation?.equation ?? equations.protocol };
  return [
    ...subjectItems(subject, actions),
    ...copyItem('the line', line),
    ...copyItem('all fields', asText(detail.layers)),
    ...copyItem('the bytes in hex', detail.bytes),
    ...followItems(detail, actions),
  ];
}
