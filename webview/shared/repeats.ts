// The second half of a double click, or a held key, would press whichever button comes next: the
// first press may have put another there, such as the next right to revoke.

const isOnButton = (event: Event): boolean =>
  event.composedPath().some((at) => at instanceof Element && at.matches('button, vscode-button'));

function swallow(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** For the whole page, so that no control can forget it. */
export function ignoreRepeatedPresses(): void {
  const capture = true;
  window.addEventListener(
    'click',
    (event) => event.detail > 1 && isOnButton(event) && swallow(event),
    capture,
  );
  window.addEventListener(
    'keydown',
    (event) => {
      if (!event.repeat || (event.key !== 'Enter' && event.key !== ' ')) return;
      const submits = event.key === 'Enter' && event.composedPath()[0] instanceof HTMLInputElement;
      if (submits || isOnButton(event)) swallow(event);
    },
    capture,
  );
}
