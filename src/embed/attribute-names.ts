import { attributes } from './attributes.js';
import { attributeOf } from './letter-case.js';

/**
 * The table's names, as attributes. The build replaces this module with the finished list, so that
 * the loader carries no parser.
 */
export const attributeNames: string[] = Object.keys(attributes).map(attributeOf);
