import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { UserError } from '../../base/errors.ts';
import type { Sharing } from '../../probe/sharing.ts';
import { clearTextWarnings } from '../../snmp/exposure.ts';
import {
  communitySchema,
  MAX_ENTRIES,
  sharingSchema,
  type SharingSettings,
  targetSchema,
  userSchema,
} from '../../snmp/settings.ts';
import { operation } from '../operation.ts';
import { type Identified, idOf, type Kind, statusOf } from './sharing/status.ts';

const changeShape = {
  enabled: z.boolean().optional(),
  listen: sharingSchema.shape.listen.optional(),
  community: communitySchema.optional(),
  user: userSchema.optional(),
  target: targetSchema.optional(),
  /** The `id` of a credential or target in the status. */
  remove: z.string().max(1000).optional(),
  acceptClearText: z.boolean().default(false),
};

type Change = z.output<z.ZodObject<typeof changeShape>>;

function edited(sharing: Sharing, saved: SharingSettings, change: Change): SharingSettings {
  const before = sharing.inEffect(saved);
  if (sharing.fixed.listen.length > 0 && (change.enabled === false || change.listen)) {
    throw new UserError('The address comes from the command line or the config file. Change it there.');
  }
  const { community, user, target } = change;
  const taken =
    before.communities.some(({ name }) => name === community?.name) ||
    before.users.some(({ name }) => name === user?.name) ||
    before.targets.some((known) => target && idOf('target', known) === idOf('target', target));
  if (taken) throw new UserError('That one is there already. Remove it first to replace it.');
  // So that the switch alone is enough to share, and yet nothing is open to a community that can be guessed.
  const firstTime = change.enabled && before.communities.length + before.users.length === 0 && !user;
  const generated = firstTime ? ({ name: randomBytes(9).toString('hex'), access: 'read' } as const) : undefined;
  const list = <Entry extends Identified>(kind: Kind, entries: Entry[], added: Entry | undefined): Entry[] => {
    if (added && entries.length >= MAX_ENTRIES)
      throw new UserError(`There is room for ${MAX_ENTRIES}. Remove one first.`);
    return [...entries.filter((entry) => idOf(kind, entry) !== change.remove), ...(added ? [added] : [])];
  };
  return {
    enabled: change.enabled ?? saved.enabled,
    listen: change.listen ?? saved.listen,
    communities: list('community', saved.communities, community ?? generated),
    users: list('user', saved.users, user),
    targets: list('target', saved.targets, target),
  };
}

export const sharingOperations = {
  'sharing.status': operation({}, ({ sharing, workspace }) => ({
    ...statusOf(sharing),
    shared: workspace.shared.probe.sources.captured().length > 0 ? workspace.shared.name : undefined,
  })),

  /** If the change would send a community off this machine in clear text, it only says so, until that is accepted. */
  'sharing.change': operation(changeShape, async ({ sharing }, change) => {
    let warnings: string[] = [];
    await sharing.change((saved) => {
      const wanted = edited(sharing, saved, change);
      const known = clearTextWarnings(sharing.inEffect(saved));
      warnings = change.acceptClearText
        ? []
        : clearTextWarnings(sharing.inEffect(wanted)).filter((text) => !known.includes(text));
      return warnings.length > 0 ? saved : wanted;
    });
    return { warnings };
  }),
};
