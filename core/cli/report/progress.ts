import { formatCount } from '../../base/text/units.ts';

/** Short files are done before a bar would help. */
const DELAY_MS = 500;
const REDRAW_MS = 100;
const WIDTH = 30;
const CLEAR_LINE = '\r\x1b[K';

interface Progress {
  /** From 0 to 1, where the size of the input is known. */
  readonly progress: number | undefined;
  readonly frames: number;
}

/** Draws a bar on a terminal while a long file is read. The function that it returns takes the bar away. */
export function showProgress(reading: Progress, terminal: NodeJS.WriteStream = process.stderr): () => void {
  if (!terminal.isTTY) return () => undefined;
  const started = performance.now();
  let drawn = false;
  const timer = setInterval(() => {
    if (performance.now() - started < DELAY_MS) return;
    const { progress, frames } = reading;
    const filled = Math.round((progress ?? 0) * WIDTH);
    const bar =
      progress === undefined
        ? ''
        : `${'█'.repeat(filled)}${'░'.repeat(WIDTH - filled)} ${Math.floor(progress * 100)}%  `;
    terminal.write(`${CLEAR_LINE}${bar}${formatCount(frames)} frames`);
    drawn = true;
  }, REDRAW_MS).unref();
  return () => {
    clearInterval(timer);
    if (drawn) terminal.write(CLEAR_LINE);
  };
}
