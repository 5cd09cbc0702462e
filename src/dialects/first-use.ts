/** Thrown by a decoder that needs a module which is still to be fetched. */
export class ModuleNeeded extends Error {
  constructor(readonly loading: Promise<unknown>) {
    super();
  }
}

/**
 * Lets a decoder, which cannot wait, use a module that loads on first use. Until the module is
 * here the getter throws `ModuleNeeded`, and `decodeLazily` waits and decodes the payload again.
 */
export function onFirstUse<Module>(load: () => Promise<Module>): () => Module {
  let module: Module | undefined;
  return () => {
    if (module) return module;
    throw new ModuleNeeded(load().then((loaded) => (module = loaded)));
  };
}
