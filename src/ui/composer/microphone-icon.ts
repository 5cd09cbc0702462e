// Not in icons.ts, which every visitor downloads.
export const microphone = 'M9 6a3 3 0 0 1 6 0v5a3 3 0 0 1-6 0zm-3 5a6 6 0 0 0 12 0m-6 6v4';
