import { current, route } from '../../lib/index.ts';

export interface AddressScope {
  readonly session: string;
  readonly source: number;
  readonly layer: 'ip' | 'mac';
  readonly protocol?: string;
}

/** Which addresses the Hosts page lists, by the page's parameters. */
export function addressScope(): AddressScope {
  const layer = route.params.layer === 'mac' ? 'mac' : 'ip';
  return { ...current.scope, layer, protocol: layer === 'ip' ? route.params.protocol : undefined };
}
