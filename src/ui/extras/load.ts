export const loadMenu = (): Promise<typeof import('./menu.js')> => import('./menu.js');
export const loadViewer = (): Promise<typeof import('./viewer.js')> => import('./viewer.js');
export const loadIntents = (): Promise<typeof import('./intents.js')> => import('./intents.js');
