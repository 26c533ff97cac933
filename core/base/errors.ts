/** A failure that the user can act on. Its message is one line with the cause and the fix, shown without a stack. */
export class UserError extends Error {
  override name = 'UserError';
}

/** The command line itself is wrong: exit code 2. */
export class UsageError extends UserError {
  override name = 'UsageError';
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The system's code for an error, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

const READ_FAILURES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'this user may not read it',
};

export const whyUnreadable = (error: unknown): string => READ_FAILURES[codeOf(error) ?? ''] ?? messageOf(error);
