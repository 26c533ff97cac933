import { basename } from 'node:path';
import { UsageError, UserError } from '../base/errors.ts';
import { formatCount } from '../base/text/units.ts';
import { CaptureFile, type FileOptions } from './capture-file.ts';
import { byName, filesIn, kindOf } from './file-list.ts';
import { inspectInput, isStdin } from './input.ts';

const HEAD_LENGTH = 8 * 1024;

/** A file of a set, with the time of its first frame. */
export interface Member {
  readonly path: string;
  /** Below zero where that isn't known: there is no frame, or it is a pipe. */
  readonly seconds: number;
  readonly nanoseconds: number;
  readonly totalBytes: number | undefined;
}

/** Throws for a path that is no capture. A pipe can be read only once, so it is left alone. */
async function memberAt(path: string): Promise<Member> {
  const member = { path, seconds: -1, nanoseconds: 0, totalBytes: undefined };
  const stats = await inspectInput(path);
  if (isStdin(path) || !stats.isFile()) return member;
  const file = new CaptureFile(
    path,
    ({ seconds, nanoseconds }) => member.seconds < 0 && Object.assign(member, { seconds, nanoseconds }),
    {},
    HEAD_LENGTH,
  );
  try {
    while ((await file.advance()) && member.seconds < 0);
  } finally {
    await file.close();
  }
  return { ...member, totalBytes: stats.size };
}

/** A folder may hold other things too, such as notes and checksums. */
async function membersIn(folder: string, options: FileOptions, most: number): Promise<Member[]> {
  const members: Member[] = [];
  const refusals: string[] = [];
  for (const path of filesIn(folder).sort(byName)) {
    if (options.signal?.aborted || members.length === most) return members;
    try {
      members.push(await memberAt(path));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      refusals.push(error.message.replace(path, () => basename(path)));
    }
  }
  if (members.length === 0) {
    throw new UserError(`${folder} is a folder without capture files${refusals.length > 0 ? `: ${refusals[0]}` : ''}`);
  }
  const count = refusals.length === 1 ? 'a file' : `${formatCount(refusals.length)} files`;
  if (refusals.length > 0) options.onWarning?.(`left out ${count} of ${folder}: ${refusals[0]}`);
  return members;
}

/** The files that the paths stand for, in the order in which they start, whatever order they were named in. */
export async function survey(
  paths: readonly string[],
  options: FileOptions,
  mostOfFolder = Infinity,
): Promise<Member[]> {
  if (paths.filter(isStdin).length > 1) throw new UsageError('standard input can be read only once; name - once');
  const groups: Member[][] = [];
  for (const path of paths) {
    if (options.signal?.aborted) return [];
    groups.push(kindOf(path) === 'folder' ? await membersIn(path, options, mostOfFolder) : [await memberAt(path)]);
  }
  return groups.flat().sort((a, b) => a.seconds - b.seconds || a.nanoseconds - b.nanoseconds || byName(a.path, b.path));
}
