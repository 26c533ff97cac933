import { repeatInSlices } from '../base/time/slices.ts';
import type { Frame } from '../decode/frame.ts';
import { ConversationEnds } from './conversation.ts';
import { PATIENCE_MS, type View } from './view.ts';

type ConversationVisitor = (frame: Frame, side: number, number: number) => void;

/** Goes through the frames of a view's first TCP or UDP conversation, a while at a time, up to where the view ends. */
export class ConversationWalk {
  readonly ends = new ConversationEnds();
  isDone = false;
  private position = 0;

  constructor(
    readonly view: View,
    private readonly visit: ConversationVisitor,
  ) {}

  /** From 0 to 1. */
  get progress(): number {
    const { start, end, progress } = this.view;
    const share = end > start ? Math.max(0, this.position - start) / (end - start) : 1;
    return this.isDone ? 1 : Math.min(progress * share, 0.999);
  }

  async advance(): Promise<void> {
    const { view, ends, visit } = this;
    if (this.isDone) return;
    await view.grow();
    const { end, progress } = view;
    const step = (): boolean => {
      if (this.position >= end || this.isDone) return false;
      this.position = view.scan(this.position, end, (packet, number) => {
        const side = ends.sideOf(packet);
        if (side !== undefined) visit(ends.frame, side, number);
      });
      return true;
    };
    if ((await repeatInSlices(step, PATIENCE_MS)) && progress === 1) this.isDone = true;
  }
}
