/** Takes the places in the text where a part of a pattern may start, and gives where it may end. */
type Step = (from: ReadonlySet<number>) => ReadonlySet<number>;

const tokens =
  /\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|.)|\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<?[=!]|:|<\w+>))?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gsu;

const longestPattern = 10_000;
/** Enough for any sensible pattern on the longest text, and spent in a fraction of a second. */
const mostSteps = 1_000_000;

/**
 * Whether a bot's regular expression matches somewhere in the text. The browser's engine backtracks,
 * and `(a+)+$` would freeze the page; here it only tests single characters, and every way through
 * the pattern is followed at once. A pattern that is invalid, refers back to a group or costs too
 * much accepts everything, which leaves the judging to the bot and never traps the visitor.
 */
export function fitsPattern(source: string, text: string): boolean {
  const flags = /\\[pPu]\{/.test(source) ? 'u' : '';
  try {
    if (source.length > longestPattern) return true;
    new RegExp(source, flags);
    const everywhere = new Set(Array(text.length + 1).keys());
    return compile(source.match(tokens) ?? [], flags, text, everywhere)(everywhere).size > 0;
  } catch {
    return true;
  }
}

function compile(parts: string[], flags: string, text: string, everywhere: Set<number>): Step {
  let steps = 0;

  const metered =
    (step: Step): Step =>
    (from) => {
      if ((steps += from.size + 1) > mostSteps) throw new RangeError('too costly');
      return from.size ? step(from) : from;
    };

  function alternatives(): Step {
    const branches: Step[][] = [[]];
    for (let part; (part = parts.shift()) && part !== ')';) {
      if (part === '|') branches.unshift([]);
      else
        branches[0]?.push(
          metered(quantified(metered(part[0] === '(' ? group(part) : single(part)))),
        );
    }
    return (from) =>
      new Set(branches.flatMap((branch) => [...branch.reduce((at, step) => step(at), from)]));
  }

  function group(opening: string): Step {
    const inner = alternatives();
    if (!/[=!]$/.test(opening)) return inner;
    let ends: ReadonlySet<number> | undefined;
    const holds = opening.includes('<')
      ? (at: number) => (ends ??= inner(everywhere)).has(at)
      : (at: number) => inner(new Set([at])).size > 0;
    return (from) => new Set([...from].filter((at) => holds(at) === opening.endsWith('=')));
  }

  function single(part: string): Step {
    if (/^\\[1-9k]/.test(part)) throw new SyntaxError('refers back');
    const sticky = new RegExp(part, `${flags}y`);
    return (from) => {
      const to = new Set<number>();
      for (sticky.lastIndex of from) if (sticky.test(text)) to.add(sticky.lastIndex);
      return to;
    };
  }

  function quantified(step: Step): Step {
    const [, sign, least, comma, most] =
      /^(?:([*+?])|\{(\d+)(,)?(\d+)?)/.exec(parts[0] ?? '') ?? [];
    if (!sign && !least) return step;
    parts.shift();
    const min = Number(least ?? sign === '+');
    const max = sign === '?' ? 1 : sign || comma ? Number(most ?? Infinity) : min;
    return (from) => {
      let fresh = from;
      for (let count = 0; count < min && fresh.size; count++) fresh = step(fresh);
      const reached = new Set(fresh);
      for (let count = min; count < max && fresh.size; count++) {
        fresh = new Set([...step(fresh)].filter((at) => !reached.has(at)));
        for (const at of fresh) reached.add(at);
      }
      return reached;
    };
  }

  return alternatives();
}
