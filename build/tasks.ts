import { hasShared, REMORA, sharedFiles, sharedPath } from '../test/support/tools.ts';
import { BROWSER_FAILURES_FILE } from './browser-failure-reporter.ts';
import { FAILURES_FILE } from './failure-reporter.ts';
import { buildCap, fetchElectron } from './optional-parts.ts';
import { printSummary, runSideBySide, runStep, type Step } from './steps.ts';
import { ensureSystemPackages, FOR_BENCHMARKS, FOR_TESTS } from './system-packages.ts';

const step = (name: string, words: string, more: readonly string[] = []): Step => ({
  name,
  command: [...words.split(' '), ...more],
});

const BUILD = step('build', 'node build/bundle.js');

const VITEST: Step = {
  ...step('unit, interop and fuzz tests', 'vitest run --reporter=default --reporter=./build/failure-reporter.ts'),
  failuresFile: FAILURES_FILE,
};

const END_TO_END: Step = {
  ...step('end-to-end tests', 'playwright test --reporter=list,./build/browser-failure-reporter.ts'),
  failuresFile: BROWSER_FAILURES_FILE,
};

const STATIC_CHECKS = [
  step('ESLint', 'eslint --max-warnings 0 --cache --cache-location .cache/eslint .'),
  step(
    'svelte-check',
    'svelte-check --workspace renderer --tsconfig tsconfig.json --fail-on-warnings --output machine',
  ),
  step('tsc', 'tsc'),
];

const PRETTIER = step('Prettier', 'prettier --check --cache --cache-location .cache/prettier --log-level warn .');

/** Replays public captures and compares every counter with tshark's decode, where that material lies beside the clone. */
function countChecks(): Step[] {
  if (!hasShared('tools/check-counts')) return [];
  // All of them would take two minutes.
  const captures = sharedFiles('captures/real').filter((_, i) => i % 5 === 0);
  const command = [sharedPath('tools/check-counts'), 'rmon1,rmon2,smon,dsmon', ...captures];
  return [{ name: 'counts against tshark', command }];
}

/** Wine alone takes 700 MB, so a plain `npm test` uses these only where they are there already. */
const extras = (): Step[] =>
  process.env.CI ? [step('Wine and other extras', 'node --import ./build/typescript.js build/test-extras.ts')] : [];

const passes = async (one: Step): Promise<boolean> => (await runStep(one)).passed;

async function start(parameters: string[]): Promise<boolean> {
  const [built] = await Promise.all([passes(BUILD), fetchElectron()]);
  const command = [process.execPath, REMORA, ...parameters];
  // A file's name is relative to where the user typed the command.
  return built && passes({ name: 'remora', command, cwd: process.env.INIT_CWD });
}

async function check(): Promise<boolean> {
  const outcomes = await runSideBySide([...STATIC_CHECKS, PRETTIER]);
  printSummary(outcomes);
  return outcomes.every(({ passed }) => passed);
}

async function test(): Promise<boolean> {
  if (!ensureSystemPackages(FOR_TESTS) && process.env.CI) return false;
  buildCap();
  await fetchElectron();
  if (!(await passes(BUILD))) return false;
  const outcomes = [
    ...(await runSideBySide([END_TO_END, ...extras(), ...countChecks(), ...STATIC_CHECKS])),
    await runStep(VITEST),
  ];
  printSummary(outcomes);
  return outcomes.every(({ passed }) => passed);
}

async function bench(parameters: string[]): Promise<boolean> {
  ensureSystemPackages(FOR_BENCHMARKS);
  const benchmarks = step('benchmarks', 'node --import ./build/typescript.js test/bench/main.ts', parameters);
  return (await passes(BUILD)) && passes(benchmarks);
}

async function fuzz(parameters: string[]): Promise<boolean> {
  const env = { REMORA_FUZZ_SCALE: process.env.REMORA_FUZZ_SCALE ?? '100' };
  const mutations = step('mutation tests', 'vitest run', parameters.length > 0 ? parameters : ['test/fuzz']);
  return (await passes(BUILD)) && passes({ ...mutations, env });
}

const TASKS: Record<string, (parameters: string[]) => Promise<boolean>> = { start, check, test, bench, fuzz };

/** Gives the exit code. */
export async function runTask(name: string, parameters: string[]): Promise<number> {
  if (Object.hasOwn(TASKS, name)) return (await TASKS[name](parameters)) ? 0 : 1;
  console.error(`usage: node build/run.js ${Object.keys(TASKS).join('|')}`);
  return 2;
}
