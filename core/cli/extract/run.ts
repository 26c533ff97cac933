import { Directory } from '../../decode/directory/directory.ts';
import { CATALOG } from '../../protocols/index.ts';
import { EquationError } from '../../equation/error.ts';
import { extract } from '../../equation/extract.ts';
import { UsageError } from '../../base/errors.ts';
import { showProgress } from '../report/progress.ts';
import { printable } from '../../base/text/printable.ts';
import { formatCount } from '../../base/text/units.ts';

const CONTEXT = 35;

/** The message, then the equation around the mistake with carets under it. */
function pointedOut(text: string, { message, from, to }: EquationError): string {
  const shown = (start: number, end: number): string => printable(text.slice(start, end).replace(/\s/g, ' '));
  const end = Math.min(to, from + CONTEXT);
  const [before, wrong] = [shown(Math.max(0, from - CONTEXT), from), shown(from, end)];
  const carets = ' '.repeat(before.length) + '^'.repeat(Math.max(1, wrong.length));
  return `${message}\n  ${before}${wrong}${shown(end, end + CONTEXT)}\n  ${carets}`;
}

export async function runExtract(inputs: readonly string[], equation: string, output: string): Promise<void> {
  const reading = { progress: undefined as number | undefined, frames: 0 };
  const warnings: string[] = [];
  const hideProgress = showProgress(reading);
  const { read, written } = await extract(inputs, output, equation, new Directory(CATALOG), {
    onProgress: (bytes, total) => (reading.progress = total ? bytes / total : undefined),
    onFrames: (frames) => (reading.frames = frames),
    onWarning: (text) => warnings.push(`remora: ${text}`),
  })
    .catch((error: unknown) => {
      throw error instanceof EquationError ? new UsageError(pointedOut(equation, error)) : error;
    })
    .finally(hideProgress);
  for (const line of [...warnings, `Wrote ${formatCount(written)} of ${formatCount(read)} frames to ${output}`]) {
    process.stderr.write(`${printable(line)}\n`);
  }
}
