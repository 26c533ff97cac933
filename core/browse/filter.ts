import { Classifier } from '../decode/classifier.ts';
import type { Directory } from '../decode/directory/directory.ts';
import { Decapsulator } from '../decode/tunnels/decapsulator.ts';
import { compileEquation } from '../equation/equation.ts';
import type { FrameFilter } from './view.ts';

/**
 * It has a classifier of its own, so that a connection's protocol is the one that the probe counted it under. Where the
 * probe counts what is inside tunnels, the filter sees that too.
 */
export function filterOf(equation: string, directory: Directory, decapsulates: boolean): FrameFilter | undefined {
  if (equation === '') return undefined;
  const matches = compileEquation(equation, directory);
  const classifier = new Classifier(directory);
  const tunnels = decapsulates ? new Decapsulator() : undefined;
  return (packet) => matches(classifier.frame, classifier.classify(tunnels?.unwrap(packet) ?? packet));
}
