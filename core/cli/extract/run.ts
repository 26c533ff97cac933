import { Directory } from '../../decode/directory/directory.ts';
import { CATALOG } from '../../protocols/index.ts';
import { extract } from '../../equation/extract.ts';
import { checkEquation } from '../equation.ts';
import { showProgress } from '../report/progress.ts';
import { printable } from '../../base/text/printable.ts';
import { formatCount } from '../../base/text/units.ts';

export async function runExtract(inputs: readonly string[], equation: string, output: string): Promise<void> {
  const directory = new Directory(CATALOG);
  checkEquation(equation, directory, () => undefined);
  const reading = { progress: undefined as number | undefined, frames: 0 };
  const warnings: string[] = [];
  const hideProgress = showProgress(reading);
  const { read, written } = await extract(inputs, output, equation, directory, {
    onProgress: (bytes, total) => (reading.progress = total ? bytes / total : undefined),
    onFrames: (frames) => (reading.frames = frames),
    onWarning: (text) => warnings.push(`remora: ${text}`),
  }).finally(hideProgress);
  for (const line of [...warnings, `Wrote ${formatCount(written)} of ${formatCount(read)} frames to ${output}`]) {
    process.stderr.write(`${printable(line)}\n`);
  }
}
