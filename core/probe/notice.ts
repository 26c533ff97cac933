/** What the probe tells the window without being asked. Everything else the window polls. */
export type Notice =
  | { readonly kind: 'sessions-changed' }
  | { readonly kind: 'recent-files-changed' }
  | { readonly kind: 'message'; readonly level: 'info' | 'warning' | 'error'; readonly text: string }
  /** An event that the user wants a desktop notification for. */
  | { readonly kind: 'alert'; readonly session: string; readonly title: string; readonly text: string };
