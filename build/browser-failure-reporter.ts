import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Reporter, TestCase, TestError, TestResult } from '@playwright/test/reporter';

export const BROWSER_FAILURES_FILE = '.cache/playwright-failures.txt';

const LONGEST_CAUSE = 400;

/** Writes a line for each of Playwright's failures, for the summary at the end of a long log. */
export default class BrowserFailureReporter implements Reporter {
  private readonly lines: string[] = [];

  onTestEnd({ title }: TestCase, { errors }: TestResult): void {
    for (const error of errors) this.note(title, error);
  }

  onError(error: TestError): void {
    this.note('outside the tests', error);
  }

  onEnd(): void {
    mkdirSync(dirname(BROWSER_FAILURES_FILE), { recursive: true });
    writeFileSync(BROWSER_FAILURES_FILE, this.lines.join(''));
  }

  private note(title: string, { message = '', location }: TestError): void {
    const cause = stripVTControlCharacters(message).replace(/\s+/g, ' ').slice(0, LONGEST_CAUSE);
    this.lines.push(`${title} (line ${location?.line ?? '?'}): ${cause}\n`);
  }
}
