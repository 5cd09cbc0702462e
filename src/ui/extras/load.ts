export const loadMenu = (): Promise<typeof import('./menu.js')> => import('./menu.js');
