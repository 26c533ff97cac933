import { createRequire } from 'node:module';
import type { BackendName } from '../helper/protocol.ts';

/** `cap` is there only where npm could compile it, and never in an installed app. Loading it is left to the helper. */
export function installedBackends(): BackendName[] {
  try {
    createRequire(import.meta.url).resolve('cap/build/Release/cap.node');
    return ['libpcap', 'cap'];
  } catch {
    return ['libpcap'];
  }
}
