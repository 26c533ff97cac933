import { z } from 'zod';
import type { Application } from '../probe/application.ts';
import type { Session } from '../probe/session.ts';

/** A call that the window can make. Its input is validated before `run` sees it; its output must survive JSON. */
export interface Operation<Input extends z.ZodType = z.ZodType, Output = unknown> {
  readonly input: Input;
  run(application: Application, input: z.output<Input>): Output | Promise<Output>;
}

export function operation<Shape extends z.ZodRawShape, Output>(
  shape: Shape,
  run: (application: Application, input: z.output<z.ZodObject<Shape>>) => Output | Promise<Output>,
): Operation<z.ZodObject<Shape>, Output> {
  return { input: z.object(shape), run };
}

const sessionShape = { session: z.string().max(64) };

/** An operation on one session: the live capture or an opened file. Its input gains `session`, the session's id. */
export function sessionOperation<Shape extends z.ZodRawShape, Output>(
  shape: Shape,
  run: (session: Session, input: z.output<z.ZodObject<Shape>>, application: Application) => Output | Promise<Output>,
): Operation<z.ZodObject<Shape & typeof sessionShape>, Output> {
  return operation({ ...shape, ...sessionShape }, (application, input) => {
    const checked = input as z.output<z.ZodObject<Shape>> & { session: string };
    return run(application.workspace.session(checked.session), checked, application);
  });
}

export const filePath = z.string().min(1).max(4096);
