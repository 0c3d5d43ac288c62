// Keyboard shortcuts that stay out of the way of typing.

/** @param {string} key @param {() => void} act */
export function onKey(key, act) {
  // Space presses whichever control has the focus.
  const ownKey = key === ' ' ? 'input:not([type=range]), select, button' : 'input:not([type=range]), select';
  document.addEventListener('keydown', (event) => {
    const isTaken = event.target instanceof Element && event.target.matches(ownKey);
    if (event.key !== key || isTaken || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
  });
}
