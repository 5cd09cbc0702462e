/** Whether a file fits an `accept` list such as `image/*, .pdf`, in any letter case. */
export function isAccepted(file: Pick<File, 'name' | 'type'>, accept = ''): boolean {
  const name = file.name.toLowerCase();
  const [type = ''] = file.type.toLowerCase().split(';');
  const rules = accept.toLowerCase().match(/[^\s,]+/g);
  return (
    rules?.some((rule) => {
      if (!rule.includes('/')) return rule === '*' || name.endsWith(rule.replace(/^\*?\.?/, '.'));
      return rule.endsWith('/*') ? type.startsWith(rule.replace(/(\*\/)?\*$/, '')) : type === rule;
    }) ?? true
  );
}
