import type { Command } from 'commander';

export function addMibsCommand(program: Command): void {
  program.command('mibs');
}
