/** Makes an element. Strings among the children become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Sets a property only if it differs, so that a HUD updated each frame leaves a still page alone. */
export function update<Target, Key extends keyof Target>(target: Target, key: Key, value: Target[Key]): void {
  if (target[key] !== value) target[key] = value;
}

/** Shows a modal dialog, which a click beside it closes, and removes it afterwards. */
export function showDialog(className: string, title: string, ...children: Node[]): HTMLDialogElement {
  const close = element(
    'button',
    { className: 'close', ariaLabel: 'Close', onclick: () => dialog.close() },
    '×',
  );
  const dialog = element(
    'dialog',
    { className, ariaLabel: title },
    element('h2', {}, title),
    ...children,
    close,
  );
  dialog.addEventListener('close', () => dialog.remove());
  dialog.addEventListener('click', ({ target, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && (x < left || x > right || y < top || y > bottom)) dialog.close();
  });
  document.exitPointerLock?.();
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const isTouchScreen = (): boolean => matchMedia('(pointer: coarse)').matches;
