import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'svelte/compiler';
import { expect, test } from 'vitest';
import { MIB_WORDS, OTHER_CAPTURES } from '../../support/vocabulary.ts';

const UNDER_PROBE = /pages\W(probe|interfaces|history|hosts|protocols|vlans|qos|thresholds|tables)\W/;
/** The advanced way to an alarm, and Cisco's, name variables on purpose. */
const ADVANCED = /alarms\W(Variable\w+|Instances|Branch|ImportDialog)\./;
const SHOWN_ATTRIBUTES = /^(title|subtitle|label|aria-label|text|hint|placeholder|name|submitLabel)$/;

/** The text of a component: between its tags, in attributes that show, and in strings that read as words. */
function wordsIn(node: unknown): string[] {
  if (typeof node !== 'object' || node === null) return [];
  const { type, data, value, name } = node as { type?: string; data?: string; value?: unknown; name?: string };
  if (type === 'Text') return [data!];
  if (type === 'StyleSheet' || type === 'StyleDirective' || type === 'ImportDeclaration') return [];
  if (type === 'Attribute' && Array.isArray(value) && !SHOWN_ATTRIBUTES.test(name!)) return [];
  const text =
    type === 'TemplateElement' ? (value as { cooked: string }).cooked : type === 'Literal' ? value : undefined;
  if (typeof text === 'string') return /^[A-Z][a-z]*$| /.test(text) ? [text] : [];
  return Object.values(node).flatMap(wordsIn);
}

const wordsOf = (source: string) => wordsIn(parse(source, { modern: true }));

test('the words of a component are found wherever they stand', () => {
  const source = `<script>const a = ['Owner', 'octets', \`2 channels\`];</script><p class="octet" title="MIB">ifIndex</p>`;
  expect(
    wordsOf(source)
      .filter((text) => MIB_WORDS.test(text))
      .sort(),
  ).toEqual(['2 channels', 'MIB', 'Owner', 'ifIndex']);
});

test('outside Probe no page speaks in the terms of the MIB, and no page calls a buffer a capture', () => {
  const paths = readdirSync('renderer', { recursive: true, encoding: 'utf8' }).map((path) => `renderer/${path}`);
  const found = paths
    .filter((path) => path.endsWith('.svelte'))
    .flatMap((path) => {
      const isPlain = !UNDER_PROBE.test(path) && !ADVANCED.test(path);
      return wordsOf(readFileSync(path, 'utf8'))
        .filter((text) => OTHER_CAPTURES.test(text) || (isPlain && MIB_WORDS.test(text)))
        .map((text) => `${path}: ${text.trim()}`);
    });
  expect(found).toEqual([]);
});
