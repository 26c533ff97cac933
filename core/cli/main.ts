import { Command, CommanderError } from 'commander';
import { codeOf, messageOf, UsageError, UserError } from '../base/errors.ts';
import { printable } from '../base/text/printable.ts';
import { VERSION } from '../base/version.ts';
import { addAppCommand } from './app.ts';
import { addConnectionsCommand } from './connections.ts';
import { addDoctorCommand } from './doctor.ts';
import { addExtractCommand } from './extract.ts';
import { addInterfacesCommand } from './interfaces.ts';
import { addMibsCommand } from './mibs.ts';
import { addProbeCommand } from './probe.ts';
import { addProblemsCommand } from './problems.ts';
import { addReportCommand } from './report.ts';

const FAILED = 1;
const WRONG_USAGE = 2;

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_USAGE;
  const message = error instanceof UserError ? error.message : `unexpected failure: ${messageOf(error)}`;
  process.stderr.write(`remora: ${message.split('\n').map(printable).join('\n')}\n`);
  if (process.env.REMORA_DEBUG && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  return error instanceof UsageError ? WRONG_USAGE : FAILED;
}

// A reader such as `head` that has seen enough is no failure.
process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : exitCodeFor(error)));

const program = new Command('remora')
  .description('A network analyzer that is also a complete RMON probe.')
  .version(VERSION)
  .enablePositionalOptions()
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();

addAppCommand(program);
addProbeCommand(program);
addReportCommand(program);
addConnectionsCommand(program);
addProblemsCommand(program);
addExtractCommand(program);
addInterfacesCommand(program);
addDoctorCommand(program);
addMibsCommand(program);

// Left to guess, commander would take the script's path for a word where Electron runs as Node.
program.parseAsync(process.argv).catch((error: unknown) => {
  const code = exitCodeFor(error);
  // A command that failed half-way may have left sockets open.
  process.stdout.write('', () => process.exit(code));
});
