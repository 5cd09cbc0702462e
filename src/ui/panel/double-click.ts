/** Not the page's own components, nor an arrow that is meant to be pressed in quick succession. */
const PRESSED_ONCE = ':is(button, [part~=button]):not(.custom *, .repeats)';

/**
 * A double click on a button counts as one press. Its second click would send again, undo the first,
 * or land on whatever has taken the button's place, such as Stop, a confirmation or another screen.
 */
export function pressOncePerDoubleClick(root: ShadowRoot, signal: AbortSignal): void {
  // The click that opened the panel may have come before this code.
  let beganOnButton = true;
  const onPress = (event: Event): void => {
    if ((event as MouseEvent).detail < 2) {
      beganOnButton = root.contains((event.target as Element).closest(PRESSED_ONCE));
    } else if (beganOnButton) {
      event.preventDefault();
      event.stopPropagation();
    }
  };
  for (const type of ['mousedown', 'click']) {
    root.addEventListener(type, onPress, { capture: true, signal });
  }
}
