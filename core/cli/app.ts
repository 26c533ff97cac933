import { existsSync } from 'node:fs';
import { InvalidArgumentError, type Command } from 'commander';
import { distance } from 'fastest-levenshtein';
import { UsageError } from '../base/errors.ts';
import { say } from './messages.ts';

interface AppFlags {
  readonly web?: number;
  readonly stateDir?: string;
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError('A port is from 0 to 65535.');
  return Number(text);
}

/** Any word that is no command is taken for a file, so a mistyped command ends up here. */
function checkWord(word: string, program: Command): void {
  const meant = program.commands.find((command) => distance(command.name(), word) <= 2);
  if (meant && !existsSync(word)) {
    throw new UsageError(`There is no command or file "${word}". Did you mean "remora ${meant.name()}"?`);
  }
  if (word === '-') throw new UsageError('To show a capture from stdin, use "remora probe --read - --web 0".');
}

async function runApp(files: string[], { web, stateDir }: AppFlags, program: Command): Promise<void> {
  for (const file of files) {
    checkWord(file, program);
    await (await import('../capture/read-capture.ts')).checkCapture(file);
  }
  if (web === undefined) {
    const obstacle = await (await import('./desktop.ts')).runDesktop(files, stateDir);
    if (obstacle === undefined) return;
    say(`The desktop window can't open (${obstacle}). Open this address in a browser:`);
  }
  await (await import('./serve-pages.ts')).servePages(files, web ?? 0, stateDir);
}

export function addAppCommand(program: Command): void {
  program
    .usage('[options] [files...] | <command> [options]')
    .argument('[files...]', 'capture files to open in the desktop app')
    .option('--web <port>', 'serve the pages to a browser on this port of loopback instead; 0 picks one', parsePort)
    .option('--state-dir <dir>', "where rows and settings are saved (default: the platform's usual folder)")
    .helpCommand(true)
    .action(runApp);
}
