import type { Notice } from '../probe/notice.ts';
import type { InputOf, OperationName, OutputOf } from './operations.ts';

export type { InputOf, Notice, OperationName, OutputOf };

export interface FileFilter {
  readonly name: string;
  readonly extensions: readonly string[];
}

export type MenuCommand =
  | { readonly kind: 'open-file'; readonly path: string | string[] }
  | { readonly kind: 'open-sample' | 'new-capture' | 'close-session' | 'save' | 'find' | 'go-to' | 'keys' }
  | { readonly kind: 'show-page'; readonly page: string; readonly session?: string };

/** What only the desktop app can do. */
export interface Desktop {
  /** None if the user cancels. */
  chooseToOpen(kind: 'files' | 'folder'): Promise<string[]>;
  chooseFileToSave(suggestedName: string, filters: readonly FileFilter[]): Promise<string | undefined>;
  pathOfDroppedFile(file: File): string;
  onMenuCommand(listener: (command: MenuCommand) => void): () => void;
}

/** The renderer's whole view of the probe. The preload exposes it as `window.remora`; a browser gets it over a WebSocket. */
export interface Bridge {
  /** Rejects with an error whose message is fit to show. */
  call<Name extends OperationName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>>;
  onNotice(listener: (notice: Notice) => void): () => void;
  onConnection(listener: (connected: boolean) => void): () => void;
  readonly desktop?: Desktop;
}
