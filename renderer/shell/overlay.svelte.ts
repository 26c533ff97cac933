/** Which of the shell's own dialogs is open. */
export const overlay = $state<{ shown?: 'go-to' | 'keys' }>({});
