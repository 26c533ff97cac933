import { z } from 'zod';
import { LAST_VLAN } from '../../rmon/smon/statistics.ts';
import { sessionOperation } from '../operation.ts';
import { listQuery } from '../views/list.ts';
import { markingsPage } from './switching/markings.ts';
import { deleteProfile, listProfiles, lockProfiles, profileDraft, saveProfile } from './switching/profiles.ts';
import { classesOf, watchClasses } from './switching/qos.ts';
import { openVlan, vlansOf } from './switching/vlans.ts';

const number = z.int().min(1);
const classScope = { source: number, profile: number };

export const switchingOperations = {
  'switching.vlans': sessionOperation({}, vlansOf),
  'switching.openVlan': sessionOperation({ vlan: number.max(LAST_VLAN) }, (session, { vlan }, { workspace }) => ({
    source: openVlan(workspace, session, vlan),
  })),

  'switching.classes': sessionOperation(classScope, classesOf),
  'switching.watchClasses': sessionOperation({ source: number }, (session, { source }, { workspace }) =>
    watchClasses(workspace, session, source),
  ),
  'switching.markings': sessionOperation({ ...classScope, group: z.int().optional(), query: listQuery }, markingsPage),

  'switching.profiles': sessionOperation({}, ({ probe }) => listProfiles(probe)),
  'switching.saveProfile': sessionOperation(profileDraft, (session, draft, application) =>
    saveProfile(application, session, draft),
  ),
  'switching.deleteProfile': sessionOperation({ index: number }, (session, { index }, { workspace }) =>
    deleteProfile(workspace, session, index),
  ),
  'switching.lockProfiles': sessionOperation({}, (session, _input, { workspace }) => lockProfiles(workspace, session)),
};
