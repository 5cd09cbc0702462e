const transport = /src\/adapters\/(?:(http|ws)\.ts$|\w+\.ts\?(http|ws)$)/;
const helper = /^\.(\/(read|request|socket|redial)|\.\/dialects\/body)\.js$/;

/**
 * Gives each plain transport its own copy of the stateless helpers that other adapters use too.
 * Shared, they would be split off into files too small to compress well, fetched one after another.
 */
export const wholeTransports = () => ({
  name: 'whole-transports',
  enforce: 'pre',
  resolveId: {
    filter: { id: helper },
    async handler(source, importer) {
      const [, own, inherited] = transport.exec(importer) ?? [];
      const name = own ?? inherited;
      return name && `${(await this.resolve(source, importer)).id}?${name}`;
    },
  },
});
