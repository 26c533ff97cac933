import { z } from 'zod';
import { messageOf, UserError } from '../base/errors.ts';
import type { Application } from '../probe/application.ts';
import { CALL_TOO_LARGE, isTooLarge, type Call, type HostMessage } from './messages.ts';
import type { Operation } from './operation.ts';

/** One window's way to the probe. */
export interface Channel {
  send(text: string): void;
  /** Ends the connection to a peer that doesn't speak the protocol. */
  refuse(reason: string): void;
}

export interface Connection {
  receive(text: string): Promise<void>;
  close(): void;
}

const callSchema = z.object({ id: z.int(), name: z.string().max(100), input: z.unknown().default({}) });

function parseCall(text: string): Call | undefined {
  try {
    return callSchema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function checkInput(operation: Operation, input: unknown): unknown {
  const checked = operation.input.safeParse(input);
  if (checked.success) return checked.data;
  const [issue] = checked.error.issues;
  throw new UserError(issue.path.length > 0 ? `${issue.path.join('.')}: ${issue.message}` : issue.message);
}

function describeFailure(error: unknown, name: string): string {
  if (error instanceof UserError) return error.message;
  if (process.env.REMORA_DEBUG) console.error(error);
  return `Unexpected failure in ${name}: ${messageOf(error)}`;
}

/** Answers a window's calls and passes the application's notices on. Nothing that arrives is trusted. */
export function serveApi(
  application: Application,
  operations: Readonly<Record<string, Operation>>,
  channel: Channel,
): Connection {
  const encode = (message: HostMessage): string => JSON.stringify(message);

  async function answer({ id, name, input }: Call): Promise<string> {
    try {
      if (!Object.hasOwn(operations, name)) throw new UserError(`There is no operation "${name}". Reload the page.`);
      const operation = operations[name];
      return encode({ id, output: await operation.run(application, checkInput(operation, input)) });
    } catch (error) {
      return encode({ id, error: describeFailure(error, name) });
    }
  }

  return {
    async receive(text) {
      if (isTooLarge(text)) return channel.refuse(CALL_TOO_LARGE);
      const call = parseCall(text);
      if (!call) return channel.refuse('The message is not a call.');
      channel.send(await answer(call));
    },
    close: application.notices.listen((notice) => channel.send(encode({ notice }))),
  };
}
