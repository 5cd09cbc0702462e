export const loadMenu = (): Promise<typeof import('./menu.js')> => import('./menu.js');
export const loadMarks = (): Promise<typeof import('./marks.js')> => import('./marks.js');
