import type { Command } from 'commander';

export function addInterfacesCommand(program: Command): void {
  program.command('interfaces');
}
