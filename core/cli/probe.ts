import type { Command } from 'commander';

export function addProbeCommand(program: Command): void {
  program.command('probe');
}
