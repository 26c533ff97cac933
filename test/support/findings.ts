import { Session } from '../../core/probe/session.ts';
import { type Frames, pcapFile } from './frames.ts';

/** What Remora finds in a file, or in frames. */
export async function findingsOf(capture: string | Frames, range?: { from: number; to: number }) {
  const session = new Session('test', 'file', 'test', typeof capture === 'string' ? capture : pcapFile(capture));
  session.read();
  await session.finished;
  session.close();
  return session.probe.groups.problems.findings(range);
}
