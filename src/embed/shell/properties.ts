/**
 * The last three take functions, so they are of use only as properties. Marked pure, so that the
 * panel's chunk can leave the list out.
 */
export const attributes =
  /* @__PURE__ */ 'endpoint adapter mode open heading subheading greeting teaser avatar lang theme color position offset-x offset-y launcher storage history-days history-limit start microlanguage link-target sound strings pre-chat page-context headers credentials upload-url accept max-file-size voice media-origins map-tiles map-credit project model bot auth identity issuer domain token renderers resource'.split(
    ' ',
  );

export const propertyOf = (attribute: string): string =>
  attribute.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
