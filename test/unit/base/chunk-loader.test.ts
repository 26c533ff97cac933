import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bytecodeFileOf, runChunk } from '../../../core/base/chunk-loader.ts';
import { REMORA, scratchFolder } from '../../support/tools.ts';

describe('the chunk loader', () => {
  it.each([
    ['missing', undefined],
    ['of another V8', Buffer.alloc(64, 7)],
  ])('runs each chunk once, circles too, where the bytecode is %s', (_, bytecode) => {
    const folder = scratchFolder();
    const [first, second, log] = ['first.cjs', 'second.cjs', 'log'].map((name) => join(folder, name));
    writeFileSync(first, `exports.word = 'née'; require('./second.cjs'); require('./second.cjs'); // no line's end`);
    writeFileSync(second, `require('node:fs').appendFileSync(__dirname + '/log', require('./first.cjs').word);`);
    mkdirSync(dirname(bytecodeFileOf(first)));
    if (bytecode) writeFileSync(bytecodeFileOf(first), bytecode);
    runChunk(first);
    expect(readFileSync(log, 'utf8')).toBe('née');
  });

  it("gets V8 to take the build's bytecode", () => {
    const spy = join(scratchFolder(), 'spy.cjs');
    writeFileSync(
      spy,
      `const vm = require('node:vm');
      vm.Script = class extends vm.Script {
        constructor(...given) { super(...given); console.log('rejected', this.cachedDataRejected); }
      };`,
    );
    const output = execFileSync(process.execPath, ['--require', spy, REMORA, '--version'], { encoding: 'utf8' });
    expect(new Set(output.match(/rejected \w+/g))).toEqual(new Set(['rejected false']));
  });
});
