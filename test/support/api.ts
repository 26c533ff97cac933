import { onTestFinished } from 'vitest';
import type { InputOf, OperationName, OutputOf } from '../../core/api/bridge.ts';
import { ApiClient } from '../../core/api/client.ts';
import { serveApi } from '../../core/api/host.ts';
import { operations } from '../../core/api/operations.ts';
import { Application } from '../../core/probe/application.ts';
import { pcapFile, type Frames } from './frames.ts';
import { scratchFolder } from './tools.ts';

/** An application in this process, called as the pages call it: through JSON and validation. */
export function openApplication(stateDir = scratchFolder()) {
  const application = Application.open({ stateDir });
  onTestFinished(() => application.close());
  const client = new ApiClient();
  const connection = serveApi(application, operations, {
    send: (text) => client.received(text),
    refuse: () => client.closed(),
  });
  client.opened((text) => void connection.receive(text));
  return { application, client };
}

/** Opens the frames as a file. Its `call` fills in the session and the source, and waits for any reading to end. */
export async function openFrames(frames: Frames) {
  const { application, client } = openApplication();
  const session = await application.workspace.openFile(pcapFile(frames));
  async function call<Name extends OperationName>(
    name: Name,
    input: Partial<InputOf<Name>> = {},
  ): Promise<OutputOf<Name>> {
    await session.finished;
    return client.call(name, { session: session.id, source: 1, ...input } as InputOf<Name>);
  }
  await session.finished;
  return { application, session, call };
}
