import { z } from 'zod';
import { UserError } from '../../../base/errors.ts';
import { BUILT_IN_PROFILES } from '../../../rmon/dsmon/built-in-profiles.ts';
import { MAX_PROFILES } from '../../../rmon/dsmon/profiles.ts';
import { bytesOf, textOf, truthValue } from '../../../rmon/mib/values.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { Workspace } from '../../../probe/workspace.ts';
import { DSCP_COUNT } from '../../../base/text/dscp.ts';
import { printable } from '../../../base/text/printable.ts';
import { freeIndexes } from '../../free-indexes.ts';
import { setValues, WINDOW_OWNER } from '../tables/edit.ts';
import { classesIn, type TrafficClass } from './grouping.ts';

const MAX_NAME = 64;
const name = z
  .string()
  .trim()
  .min(1, 'Every profile and class needs a name.')
  .refine((text) => bytesOf(text).length <= MAX_NAME, `A name can have at most ${MAX_NAME} bytes.`);

export const profileDraft = {
  /** The profile to replace. Without it, a new one is made. */
  index: z
    .int()
    .min(1)
    .max(2 ** 31 - 1)
    .optional(),
  description: name,
  labels: z.array(name).min(1).max(DSCP_COUNT),
  /** For each DSCP, a position in `labels`. */
  groups: z
    .array(
      z
        .int()
        .min(0)
        .max(DSCP_COUNT - 1),
    )
    .length(DSCP_COUNT),
};

export interface ProfileInfo {
  readonly index: number;
  readonly description: string;
  readonly builtIn: boolean;
  readonly classes: readonly TrafficClass[];
}

export function listProfiles({ groups: { dsmon } }: Probe): ProfileInfo[] {
  return dsmon.profiles.control
    .all()
    .filter(({ active }) => active)
    .map(({ id, settings }) => {
      const description = printable(textOf(settings.dsmonAggControlDescr));
      return {
        index: id,
        description: description || `Profile ${id}`,
        builtIn: BUILT_IN_PROFILES.some((other) => other.index === id && other.description === description),
        classes: [...classesIn(dsmon.profiles, id).values()].sort((a, b) => a.group - b.group),
      };
    });
}

function setLock({ registry }: Probe, locked: boolean): void {
  setValues(registry, [0], { dsmonAggControlLocked: truthValue(locked) });
}

/** Unlocking clears every DSMON count, so a file is then read again. A manager's own unlocking is left as it was. */
function whileUnlocked(workspace: Workspace, session: Session, change: () => void): void {
  const { probe } = session;
  const { locked } = probe.groups.dsmon.profiles;
  setLock(probe, false);
  try {
    change();
  } finally {
    setLock(probe, locked);
    if (locked) workspace.countAgain(session);
  }
}

export function lockProfiles(workspace: Workspace, session: Session): void {
  setLock(session.probe, true);
  workspace.countAgain(session);
}

function destroy({ registry }: Probe, index: number): void {
  setValues(registry, [index], { dsmonAggControlStatus: 'destroy' });
}

export function saveProfile(
  { workspace, store }: Application,
  session: Session,
  draft: z.output<z.ZodObject<typeof profileDraft>>,
): { index: number } {
  const { probe } = session;
  const { registry } = probe;
  const { control } = probe.groups.dsmon.profiles;
  const used = control.all().map(({ id }) => id);
  const [free] = freeIndexes(store, [control.name], used, 1, BUILT_IN_PROFILES.length + 1);
  const { index = free, description, labels, groups } = draft;
  if (!control.row(index) && control.all().length >= MAX_PROFILES) {
    throw new UserError(`There can be at most ${MAX_PROFILES} profiles. Delete one first.`);
  }
  const profile = {
    dsmonAggControlStatus: 'createAndGo',
    dsmonAggControlDescr: description,
    dsmonAggControlOwner: WINDOW_OWNER,
  };
  whileUnlocked(workspace, session, () => {
    destroy(probe, index);
    registry.set([
      ...registry.assignments([index], profile),
      ...groups.flatMap((group, dscp) => registry.assignments([index, dscp], { dsmonAggGroupIndex: group })),
      ...labels.flatMap((label, group) =>
        registry.assignments([index, group], { dsmonAggGroupStatus: 'createAndGo', dsmonAggGroupDescr: label }),
      ),
    ]);
  });
  return { index };
}

export function deleteProfile(workspace: Workspace, session: Session, index: number): void {
  whileUnlocked(workspace, session, () => destroy(session.probe, index));
}
