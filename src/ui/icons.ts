// The paths that the panel itself draws. A lazy renderer keeps its own beside it.

export const arrowOut = 'M7 17 17 7M9 7h8v8';
export const chevronRight = 'm9 6 6 6-6 6';
export const chevronLeft = 'm15 6-6 6 6 6';
export const arrowDown = 'M12 5v14m-6-6 6 6 6-6';
export const arrowUp = 'M12 19V5m-6 6 6-6 6 6';
export const cross = 'M6 6l12 12M18 6 6 18';
export const tick = 'm5 13 4 4L19 7';
export const copy = 'M9 9h11v11H9zM5 15H4V4h11v1';
export const more = 'M5 12h.5m6.25 0h.5m6.25 0h.5';
export const bubble = 'M7 4h10q4 0 4 4v6q0 4-4 4h-5l-5 3v-3q-4 0-4-4V8q0-4 4-4';
