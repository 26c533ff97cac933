import { bytesOf } from '../rmon/mib/values.ts';
import type { Credentials, Target, User } from './settings.ts';

const LAST_RESORT_COMMUNITY = 'remora';

export type Security =
  { readonly version: 'v1' | 'v2c'; readonly community: Uint8Array } | { readonly version: 'v3'; readonly user: User };

/** A target that names no community borrows a read-only one, never one that can write. Undefined for want of a user. */
export function securityOf(target: Target, { communities, users }: Credentials): Security | undefined {
  const writers = communities.filter(({ access }) => access === 'write').map(({ name }) => name);
  const community = target.community ?? communities.find(({ name }) => !writers.includes(name))?.name;
  const onlyUsers = community === undefined && users.length > 0;
  const version = target.version ?? (target.user !== undefined || onlyUsers ? 'v3' : 'v2c');
  if (version !== 'v3') return { version, community: bytesOf(community ?? LAST_RESORT_COMMUNITY) };
  const user = users.find(({ name }) => name === (target.user ?? name));
  return user && { version, user };
}
