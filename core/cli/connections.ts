import { InvalidArgumentError, Option, type Command } from 'commander';
import type { ConnectionsOptions } from './connections/run.ts';

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

export function addConnectionsCommand(program: Command): void {
  program
    .command('connections')
    .description('List the connections of a capture or of the history, or add them up by site, application, country…')
    .argument('[files...]', 'capture files or a folder of them, merged by time; - for stdin (default: the history)')
    .option('--state-dir <dir>', "where the history is (default: the platform's usual folder)")
    .option('-e, --equation <text>', 'only these connections, as in \'site contains "shop" and not port 443\'')
    .option('--by <columns>', 'add up by these columns, such as site or client,application')
    .option('--top <count>', 'only the rows with the most octets (default for text: 20)', count)
    .option('--from <time>', 'count frames from this time on: 2024-05-01, 2024-05-01T14:30, or 2h for two hours ago')
    .option('--to <time>', 'count frames before this time')
    .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json', 'csv']).default('text'))
    .option(
      '--mmdb <file>',
      'ask this MaxMind database first for countries and networks; may be repeated',
      (file: string, earlier?: string[]) => [...(earlier ?? []), file],
    )
    .addHelpText(
      'after',
      `
Examples:
  remora connections office.pcapng
  remora connections --from 2h --by program,site
  remora connections office.pcapng --by domain --top 10
  remora connections office.pcapng --from 2024-05-01T14:30 --to 2024-05-01T14:35 --format csv > connections.csv`,
    )
    .action(async (files: string[], options: ConnectionsOptions) =>
      (await import('./connections/run.ts')).listConnections(files, options),
    );
}
