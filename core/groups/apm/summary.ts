import type { Probe } from '../../probe/probe.ts';
import type { TextTable } from '../../text/table.ts';

export function applicationSummary(_probe: Probe): TextTable[] {
  return [];
}
