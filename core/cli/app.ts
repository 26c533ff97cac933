import type { Command } from 'commander';

export function addAppCommand(program: Command): void {
  program.command('app');
}
