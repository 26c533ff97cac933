import { Option, type Command } from 'commander';
import type { ProblemsOptions } from './problems/run.ts';

export function addProblemsCommand(program: Command): void {
  program
    .command('problems')
    .description('Say what is wrong in a capture, or in the history: slow servers, loss, failing DNS…')
    .argument('[files...]', 'capture files or a folder of them, merged by time; - for stdin; none for the history')
    .option('--state-dir <dir>', "where the history is (default: the platform's usual folder)")
    .option('--from <time>', 'from this time on: 2024-05-01, 2024-05-01T14:30, or 2h for two hours ago')
    .option('--to <time>', 'before this time')
    .addOption(new Option('--format <format>', 'how to print').choices(['text', 'json', 'csv']).default('text'))
    .addHelpText(
      'after',
      `
Examples:
  remora problems office.pcapng
  remora problems --from 2h --format json`,
    )
    .action(async (files: string[], options: ProblemsOptions) =>
      (await import('./problems/run.ts')).listProblems(files, options),
    );
}
