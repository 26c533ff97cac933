type PageCommand = 'save' | 'find';

const handlers: Record<PageCommand, (() => unknown)[]> = { save: [], find: [] };

/** Serves a menu command and its shortcut while the calling component is shown. The first to ask for it is served. */
export function onCommand(command: PageCommand, handler: () => unknown): void {
  $effect(() => {
    handlers[command].push(handler);
    return () => void handlers[command].splice(handlers[command].indexOf(handler), 1);
  });
}

/** Whether anything on the page took the command. */
export function runCommand(command: PageCommand): boolean {
  const handler = handlers[command].at(0);
  handler?.();
  return handler !== undefined;
}
