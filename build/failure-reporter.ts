import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import type { Reporter, SerializedError, TestModule } from 'vitest/node';

export const FAILURES_FILE = '.cache/vitest-failures.txt';

function describe(name: string, { message, stacks = [] }: SerializedError): string {
  const frame = stacks.find(({ file }) => file.endsWith('.test.ts'));
  const place = frame ? ` (${relative('.', frame.file)}:${frame.line})` : '';
  return `${name}${place}: ${message.trim().split('\n')[0]}\n`;
}

function failuresOf(module: TestModule): string[] {
  const file = relative('.', module.moduleId);
  return [
    ...[module, ...module.children.allSuites()].flatMap((suite) => suite.errors().map((one) => describe(file, one))),
    ...[...module.children.allTests('failed')].flatMap((test) =>
      (test.result().errors ?? []).map((one) => describe(test.name, one)),
    ),
  ];
}

/** Writes a line for each of Vitest's failures, for the summary at the end of a long log. */
export default class FailureReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[], unhandled: readonly SerializedError[]): void {
    const strays = unhandled.map((error) => describe(`unhandled in ${String(error.VITEST_TEST_PATH)}`, error));
    mkdirSync(dirname(FAILURES_FILE), { recursive: true });
    writeFileSync(FAILURES_FILE, [...modules.flatMap(failuresOf), ...strays].join(''));
  }
}
