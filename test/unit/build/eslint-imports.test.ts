import { resolve } from 'node:path';
import { Linter } from 'eslint';
import { expect, test } from 'vitest';
import imports from '../../../build/eslint-imports.js';

/** What the rule says if that file of the project were this line. */
const refusalsOf = (file: string, line: string): string[] =>
  new Linter()
    .verify(line, { files: ['**/*.ts'], plugins: { imports }, rules: { 'imports/one-way': 'error' } }, resolve(file))
    .map(({ message }) => message);

test.each([
  ['core/decode/frame.ts', "import '../protocols/udp.ts';", 'core/decode lies below core/protocols'],
  ['core/base/errors.ts', "await import('../cli/main.ts');", 'core/base lies below core/cli'],
  ['core/decode/frame.ts', "export * from './classifier.ts';", 'closes a circle'],
  ['renderer/lib/format.ts', "import './table/DataTable.svelte';", 'closes a circle'],
  ['core/loose.ts', '', 'in none of the folders'],
])('%s may not have %j', (file, line, reason) => {
  expect(refusalsOf(file, line)).toEqual([expect.stringContaining(reason)]);
});

test('an import may point down, or sideways without a circle', () => {
  expect(refusalsOf('core/decode/classifier.ts', "import '../base/errors.ts'; import './frame.ts';")).toEqual([]);
});
