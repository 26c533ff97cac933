import { messageOf } from '../../../core/base/errors.ts';

type ToastLevel = 'info' | 'success' | 'warning' | 'error';

interface Toast {
  readonly level: ToastLevel;
  readonly text: string;
}

export interface Question {
  readonly title: string;
  readonly text: string;
  /** The label of the button that goes ahead. */
  readonly action: string;
  readonly danger?: boolean;
}

const MOST_TOASTS = 4;
const SHOWN_MS: Record<ToastLevel, number> = { info: 5000, success: 4000, warning: 10_000, error: 15_000 };

class Feedback {
  toasts = $state.raw<readonly Toast[]>([]);
  question = $state.raw<Question & { answer(yes: boolean): void }>();

  dismiss(gone: Toast): void {
    this.toasts = this.toasts.filter((other) => other !== gone);
  }
}

export const feedback = new Feedback();

export function toast(text: string, level: ToastLevel = 'info'): void {
  const added = { level, text };
  feedback.toasts = [...feedback.toasts.filter((other) => other.text !== text), added].slice(-MOST_TOASTS);
  setTimeout(() => feedback.dismiss(added), SHOWN_MS[level]);
}

/** Runs something that the user asked for and tells them how it went. Gives `undefined` after a failure. */
export async function attempt<Result>(action: () => Result, success?: string): Promise<Awaited<Result> | undefined> {
  try {
    const result = await action();
    if (success) toast(success, 'success');
    return result;
  } catch (error) {
    toast(messageOf(error), 'error');
    return undefined;
  }
}

export const copyText = (text: string): Promise<unknown> =>
  attempt(() => navigator.clipboard.writeText(text), 'Copied');

export function confirm(question: Question): Promise<boolean> {
  feedback.question?.answer(false);
  return new Promise((resolve) => {
    feedback.question = {
      ...question,
      answer(yes) {
        feedback.question = undefined;
        resolve(yes);
      },
    };
  });
}
