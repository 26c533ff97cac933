import { UserError } from '../../base/errors.ts';

/** The platform's usual place. env-paths is loaded only here, since loading it fails for a user who has no home. */
export async function defaultStateFolder(): Promise<string> {
  const { default: envPaths } = await import('env-paths').catch(() => {
    throw new UserError('This user has no home folder to keep state in. Choose a folder with --state-dir.');
  });
  return envPaths('remora', { suffix: '' }).data;
}
