import type { z } from 'zod';
import { alarmsOperations } from './features/alarms.ts';
import { applicationsOperations } from './features/applications.ts';
import { capturesOperations } from './features/captures.ts';
import { connectionsOperations } from './features/connections.ts';
import { historyOperations } from './features/history.ts';
import { interfacesOperations } from './features/interfaces.ts';
import { packetsOperations } from './features/packets.ts';
import { problemsOperations } from './features/problems.ts';
import { recordingOperations } from './features/recording.ts';
import { sessionsOperations } from './features/sessions.ts';
import { sharingOperations } from './features/sharing.ts';
import { switchingOperations } from './features/switching.ts';
import { tablesOperations } from './features/tables.ts';
import { trafficOperations } from './features/traffic.ts';

/** Every call of the API, by a name of the form `feature.verb`. */
export const operations = {
  ...alarmsOperations,
  ...applicationsOperations,
  ...capturesOperations,
  ...connectionsOperations,
  ...historyOperations,
  ...interfacesOperations,
  ...packetsOperations,
  ...problemsOperations,
  ...recordingOperations,
  ...sessionsOperations,
  ...sharingOperations,
  ...switchingOperations,
  ...tablesOperations,
  ...trafficOperations,
};

type Operations = typeof operations;
export type OperationName = keyof Operations;
export type InputOf<Name extends OperationName> = z.input<Operations[Name]['input']>;
export type OutputOf<Name extends OperationName> = Awaited<ReturnType<Operations[Name]['run']>>;
