import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { specialize } from '../../../build/specialize/specialize.ts';
import { Random } from '../../../core/sample/random.ts';
import { scratchFolder } from '../../support/tools.ts';

const TABLES = `
  export const Flag = { syn: 2, absent: -1, name: 'syn' } as const;
  export const loose = { syn: 2 };
  export let changing = { syn: 2 } as const;`;

const DECLARATIONS = `
  import { changing, Flag, loose } from './tables.ts';
  import { ofLibrary } from 'a-library';
  class Row {}
  declare const on: boolean, off: boolean, perhaps: boolean | undefined, count: number, text: string | undefined;
  declare const row: Row | undefined, rowOrNull: Row | null | undefined, sized: { length: number } | undefined;
  declare const isFull: () => boolean;`;

function specialized(lines: readonly string[]): string[] {
  const folder = scratchFolder();
  const file = join(folder, 'lines.ts');
  writeFileSync(join(folder, 'tables.ts'), TABLES);
  writeFileSync(file, [DECLARATIONS, ...lines].join('\n'));
  return specialize([file])[file].split('\n').slice(-lines.length);
}

test('conditions are written out and constants put in, where the types make that safe', () => {
  const changed = {
    'if (on) count;': 'if ((on === true)) count;',
    'while (!perhaps && (row || isFull())) count;':
      'while (!(perhaps === true) && ((row !== undefined) || (isFull() === true))) count;',
    'on === off;': '(on === true) === (off === true);',
    'count - Flag.absent + Flag.syn;': 'count - (-1) + (2);',
  };
  const kept = [
    'if (count || text || rowOrNull || sized || ofLibrary) count;',
    'const either = perhaps || row;',
    'perhaps === on;',
    'perhaps === false;',
    'loose.syn + changing.syn + Flag.name;',
  ];
  expect(specialized([...Object.keys(changed), ...kept])).toEqual([...Object.values(changed), ...kept]);
});

test('any expression keeps its value', () => {
  const random = new Random(11);
  const row = {};
  const choices: Record<string, unknown[]> = {
    on: [true, false],
    off: [true, false],
    perhaps: [true, false, undefined],
    count: [0, 1, NaN],
    text: ['', 'a', undefined],
    row: [row, undefined],
    rowOrNull: [row, null, undefined],
    sized: ['', [], undefined],
  };
  const names = Object.keys(choices);
  const pick = <T>(list: readonly T[]): T => list[random.integer(0, list.length - 1)];
  const expression = (depth: number): string => {
    if (depth === 0) return pick(names);
    const part = () => expression(random.integer(0, depth - 1));
    if (random.chance(0.2)) return `!${part()}`;
    if (random.chance(0.2)) return `(${part()} ? ${part()} : ${part()})`;
    return `(${part()} ${pick(['&&', '||', '??', '===', '!=='])} ${part()})`;
  };
  const lines = Array.from({ length: 400 }, () => `results.push(${expression(4)});`);
  const rewritten = specialized(lines);
  const [before, after] = [lines, rewritten].map(
    (all) => new Function('results', ...names, `${transformSync(all.join('\n')).code}; return results;`),
  );
  expect(rewritten.filter((line, i) => line !== lines[i]).length).toBeGreaterThan(150);
  for (let round = 0; round < 200; round++) {
    const values = names.map((name) => pick(choices[name]));
    expect(after([], ...values)).toEqual(before([], ...values));
  }
});
