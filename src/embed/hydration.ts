/**
 * Resolves once the element has no `defer-hydration` attribute. A server's HTML has it until the
 * framework has given the element what HTML cannot carry, such as its token and its listeners.
 */
export function whenHydrated(host: Element): Promise<void> {
  return new Promise((resolve) => {
    const observer = new MutationObserver(check);
    function check(): void {
      if (host.hasAttribute('defer-hydration')) return;
      observer.disconnect();
      resolve();
    }
    observer.observe(host, { attributeFilter: ['defer-hydration'] });
    check();
  });
}
