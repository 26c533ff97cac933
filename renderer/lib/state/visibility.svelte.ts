export const visibility = $state({ hidden: document.hidden });

document.addEventListener('visibilitychange', () => (visibility.hidden = document.hidden));
