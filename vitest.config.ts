import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'vitest/config';
import { specializePlugin } from './build/specialize/index.ts';

const ALL = ['test/{unit,interop,fuzz}/**/*.test.ts'];

/** These replace modules, timers or globals, and so need a process of their own. */
const MEDDLING = readdirSync('test', { recursive: true, encoding: 'utf8' })
  .map((name) => `test/${name.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts'))
  .filter((path) => /\bvi\.(?!fn|waitFor)|support\/electron|process\.env\.\w+ =/.test(readFileSync(path, 'utf8')));

export default defineConfig({
  cacheDir: '.cache/vitest',
  // The tests run the code that is shipped.
  plugins: [await specializePlugin()],
  test: {
    globalSetup: 'test/support/tools.ts',
    testTimeout: 60_000 * Number(process.env.REMORA_FUZZ_SCALE ?? 1),
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
    // Tests mostly wait for other programs, so even two cores keep two workers busy.
    maxWorkers: '100%',
    projects: [
      // Loading and warming up core takes longer than most files' tests do, so they share their workers.
      { extends: true, test: { name: 'shared', include: ALL, exclude: MEDDLING, isolate: false } },
      { extends: true, test: { name: 'alone', include: MEDDLING } },
    ],
  },
});
