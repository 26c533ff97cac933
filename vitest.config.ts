import { defineConfig } from 'vitest/config';

export default defineConfig({
  cacheDir: '.cache/vitest',
  test: {
    include: ['test/{unit,interop,fuzz}/**/*.test.ts'],
    globalSetup: 'test/support/tools.ts',
    testTimeout: 60_000 * Number(process.env.REMORA_FUZZ_SCALE ?? 1),
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000 } },
    // Tests mostly wait for other programs, so even two cores keep two workers busy.
    maxWorkers: '100%',
  },
});
