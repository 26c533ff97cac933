import { spawnSync } from 'node:child_process';
import { closeSync, openSync, readSync } from 'node:fs';

export interface Run {
  readonly seconds: number;
  readonly megabytes: number;
}

/** A whole process: its wall-clock time and its peak resident memory. */
function timeCommand(command: readonly string[]): Run {
  // The command before it may have pushed the capture out of the page cache.
  command.filter((word) => word.endsWith('.pcap')).forEach(warm);
  const started = performance.now();
  const { status, stderr } = spawnSync('/usr/bin/time', ['-f', '%M', ...command], {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const seconds = (performance.now() - started) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  return { seconds, megabytes: (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6 };
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The commands take turns, so that a slow moment of the machine hits them all. Gives each one's median time. The first
 * runs before each of the others, since one short run says less about the machine's speed than a long one does.
 */
export function timeInTurns<Name extends string>(
  commands: Record<Name, readonly string[]>,
  rounds: number,
): Record<Name, Run> {
  const [first, ...others] = Object.keys(commands) as Name[];
  const turns = Array.from({ length: rounds }, () => others.flatMap((other) => [first, other])).flat();
  const results = turns.map((name) => timeCommand(commands[name]));
  const summary = (name: Name): Run => {
    const runs = results.filter((_, turn) => turns[turn] === name);
    return {
      seconds: median(runs.map(({ seconds }) => seconds)),
      megabytes: Math.max(...runs.map(({ megabytes }) => megabytes)),
    };
  };
  return Object.fromEntries([first, ...others].map((name) => [name, summary(name)])) as Record<Name, Run>;
}

/** Reads a file once, so that a tool does not pay for the disk. */
export function warm(path: string): string {
  const [file, buffer] = [openSync(path, 'r'), Buffer.alloc(1 << 22)];
  while (readSync(file, buffer) > 0);
  closeSync(file);
  return path;
}
