import { bufferOperations } from './captures/buffers.ts';
import { editorOperations } from './captures/editor.ts';

export const capturesOperations = { ...editorOperations, ...bufferOperations };
