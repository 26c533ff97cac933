import { isLoopback, parseEndpoint } from './endpoint.ts';
import { AGENT_PORT, type SharingSettings } from './settings.ts';
import { securityOf } from './targets.ts';

const CAUSE = 'SNMPv1 and v2c send the community in clear text';

/** A sentence for each way in which a community would leave this machine unencrypted. */
export function clearTextWarnings(settings: SharingSettings): string[] {
  const isOutside = (address: string): boolean => !isLoopback(parseEndpoint(address, AGENT_PORT)!.host);
  const { enabled, listen, communities, targets } = settings;
  const power = communities.some(({ access }) => access === 'write') ? 'read and change' : 'read';
  return [
    ...(enabled && communities.length > 0 ? listen : [])
      .filter(isOutside)
      .map((address) => `${CAUSE}: anyone who sees a request to ${address} can then ${power} this probe.`),
    ...targets
      .filter((target) => isOutside(target.address) && securityOf(target, settings)?.version !== 'v3')
      .map(({ address }) => `${CAUSE}: anyone on the way to ${address} can read it in the notifications.`),
  ];
}
